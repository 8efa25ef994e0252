package org.dayahead.market.study;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import org.dayahead.market.Project;
import org.dayahead.market.analysis.Backtest;
import org.dayahead.market.io.CaseFormat;
import org.junit.jupiter.api.Test;

class HistoryStudyTest {
  @Test
  void moreCautionCostsMoreAndDeliversMore() throws IOException {
    HistoryStudy study =
        new HistoryStudy(
            CaseFormat.standard().read(Project.shared("cases/real/rts-areas-100-worst-case.json")),
            Project.shared("data/rts-gmlc"));
    for (List<HistoryStudy.Row> rows :
        List.of(
            List.of(study.withScenarios(1), study.withScenarios(30)),
            List.of(study.withBudget(0), study.withBudget(24)))) {
      Backtest bold = rows.get(0).backtest();
      Backtest cautious = rows.get(1).backtest();
      assertThat(cautious.clearing().socialCost()).isGreaterThan(bold.clearing().socialCost());
      assertThat(cautious.mean(Backtest.Day::shortfallMwh))
          .isLessThan(bold.mean(Backtest.Day::shortfallMwh));
      assertThat(cautious.shareDelivered()).isGreaterThan(bold.shareDelivered());
    }
  }
}
