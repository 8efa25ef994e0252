package org.dayahead.market;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Collections;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ValuesTest {
  private static final Bus A = Bus.of("a");
  private static final Bus B = Bus.of("b");

  @Test
  void toBuilderKeepsEveryField() {
    Generator generator =
        Generator.builder("g")
            .capacityMw(9, 8)
            .minOutputMw(1)
            .costCurve(PiecewiseLinear.slope(1).from(2, 3))
            .quadraticCost(4)
            .fixedCostPerHour(5)
            .holdHours(2)
            .holdOffsetHours(1)
            .rampMwPerHour(6)
            .initialOutputMw(7)
            .build();
    Battery battery =
        Battery.builder("b")
            .powerMw(1)
            .energyMwh(9)
            .chargeEfficiency(0.9)
            .dischargeEfficiency(0.8)
            .initialEnergyMwh(2)
            .minFinalEnergyMwh(3)
            .selfDischargePerHour(0.1)
            .wearCostPerMwh(4)
            .quadraticWearCost(5)
            .finalValue(PiecewiseLinear.slope(6))
            .build();
    Load load =
        Load.builder("l")
            .scenariosMw(new double[] {1, 2}, new double[] {3, 4})
            .valuePerMwh(5)
            .build();
    WindPortfolio wind = WindPortfolio.builder("w").forecastMw(1, 2).build();
    Line line =
        Line.builder("t", A, B)
            .capacityMw(9)
            .minFlowMw(-8)
            .maxFlowMw(7)
            .reactance(0.1)
            .phaseShiftDegrees(0.1)
            .minAngleDegrees(-5)
            .maxAngleDegrees(6)
            .build();
    Aggregator aggregator =
        Aggregator.builder("o")
            .connect(A, 3)
            .connect(B)
            .add(generator)
            .add(battery)
            .add(load)
            .add(wind)
            .risk(Risk.cvar(0.3))
            .probabilities(0.2, 0.8)
            .build();
    Market market =
        Market.builder()
            .name("n")
            .currency("c")
            .horizon(Horizon.hours(2))
            .add(line)
            .add(aggregator)
            .build();
    assertThat(generator.toBuilder().build())
        .isEqualTo(generator)
        .hasSameHashCodeAs(generator)
        .isNotEqualTo(generator.toBuilder().rampMwPerHour(5).build());
    assertThat(battery.toBuilder().build()).isEqualTo(battery);
    assertThat(load.toBuilder().build()).isEqualTo(load);
    assertThat(wind.toBuilder().build())
        .isEqualTo(wind)
        .isNotEqualTo(PvPortfolio.builder("w").forecastMw(1, 2).build());
    assertThat(line.toBuilder().build()).isEqualTo(line);
    assertThat(aggregator.toBuilder().build()).isEqualTo(aggregator);
    assertThat(market.toBuilder().build()).isEqualTo(market).hasSameHashCodeAs(market);
  }

  @Test
  void aResizedBatteryIsHalfFullAgain() {
    Battery resized =
        Battery.builder("b").powerMw(1).energyMwh(10).build().toBuilder().energyMwh(4).build();
    assertThat(resized.initialEnergyMwh()).isEqualTo(2);
    assertThat(resized.minFinalEnergyMwh()).isEqualTo(2);
  }

  @Test
  void seriesCopyTheirArrays() {
    double[] values = {1, 2};
    Series series = Series.of(values);
    values[0] = 9;
    series.toArray()[1] = 9;
    assertThat(series.plus(Series.constant(0.5)).times(2)).isEqualTo(Series.of(3, 5));
    assertThatThrownBy(() -> series.get(2)).isInstanceOf(IndexOutOfBoundsException.class);
  }

  @ParameterizedTest
  @CsvSource({"-20,-30", "-10,-20", "0,0", "10,20", "15,45"})
  void curvesAreCountedFromZero(double x, double value) {
    assertThat(PiecewiseLinear.slope(1).from(-10, 2).from(10, 5).valueAt(x)).isEqualTo(value);
  }

  @Test
  void longSumsDoNotOverflowTheStack() {
    Variable x = () -> "x";
    double[] coefficient = {0};
    double constant =
        Expression.sum(Collections.nCopies(100_000, x.times(3).minus(x).plus(1)))
            .visitTerms((variable, factor) -> coefficient[0] += factor);
    assertThat(coefficient[0]).isEqualTo(200_000);
    assertThat(constant).isEqualTo(100_000);
  }
}
