package org.dayahead.market.study;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.dayahead.market.Project;
import org.dayahead.market.analysis.Simulation;
import org.dayahead.market.io.CaseFormat;
import org.junit.jupiter.api.Test;

class YearStudyTest {
  @Test
  void firmSchedulesMissLessThanTheMeanAndForesightCostsLeast() throws IOException {
    YearStudy study =
        new YearStudy(
            CaseFormat.standard().read(Project.shared("cases/real/rts-areas-30-expected.json")),
            Project.shared("data/rts-gmlc"));
    Simulation.State firm = study.bySeller(YearStudy.Weather.LAST_TEN_DAYS, 7).run();
    Simulation.State foresight = study.bySeller(YearStudy.Weather.FORESIGHT, 7).run();
    assertThat(firm.imbalanceMwh())
        .isLessThan(study.bySeller(YearStudy.Weather.THEIR_MEAN, 7).run().imbalanceMwh());
    assertThat(foresight.imbalanceMwh()).isZero();
    assertThat(study.byArea(YearStudy.Weather.LAST_TEN_DAYS, 7).run().socialCost())
        .isBetween(foresight.socialCost(), firm.socialCost());
    assertThat(
            study
                .withCommitment(2)
                .run(step -> assertThat(step.clearing().gap()).isLessThanOrEqualTo(0.01))
                .socialCost())
        .isGreaterThan(study.bySeller(YearStudy.Weather.LAST_TEN_DAYS, 2).run().socialCost());
  }
}
