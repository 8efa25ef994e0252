package org.dayahead.market.ortools;

import static java.lang.Double.POSITIVE_INFINITY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.dayahead.market.ortools.Markets.A;
import static org.dayahead.market.ortools.Markets.B;
import static org.dayahead.market.ortools.Markets.assertSameCost;
import static org.dayahead.market.ortools.Markets.at;
import static org.dayahead.market.ortools.Markets.by;
import static org.dayahead.market.ortools.Markets.hours;
import static org.dayahead.market.ortools.Markets.load;
import static org.dayahead.market.ortools.Markets.owning;
import static org.dayahead.market.ortools.Markets.plant;
import static org.dayahead.market.ortools.Markets.pv;
import static org.dayahead.market.ortools.Markets.supplier;

import java.util.List;
import org.dayahead.market.Aggregator;
import org.dayahead.market.Battery;
import org.dayahead.market.ClearingMethod;
import org.dayahead.market.Generator;
import org.dayahead.market.Imbalance;
import org.dayahead.market.InfeasibleMarketException;
import org.dayahead.market.Line;
import org.dayahead.market.Market;
import org.dayahead.market.Resource;
import org.dayahead.market.Risk;
import org.dayahead.market.Series;
import org.dayahead.market.UnboundedMarketException;
import org.dayahead.market.Uncertain;
import org.dayahead.market.Variable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class FailuresTest {
  private static InfeasibleMarketException infeasible(
      Market.Builder market, ClearingMethod method) {
    return catchThrowableOfType(InfeasibleMarketException.class, () -> market.clear(by(method)));
  }

  @ParameterizedTest
  @EnumSource
  void aFullLineIsNamedWithTheBusThatIsShort(ClearingMethod method) {
    InfeasibleMarketException failure =
        infeasible(
            hours(2, supplier(A), at(B, load(30, 70)))
                .add(Line.builder("tie", A, B).capacityMw(40).reactance(0.1).build()),
            method);
    assertThat(failure.imbalances()).containsExactly(Imbalance.atBus("b", 1, 30));
    assertThat(failure)
        .hasMessageContainingAll(
            "bus 'b' is 30 MW short in slot 1", "line 'tie' is full at 40 MW in slot 1");
  }

  @Test
  void aShortfallIsShownWhereTheDemandIs() {
    assertThat(
            infeasible(
                    hours(1, supplier(A), at(B, load(250))).add(Line.builder("tie", A, B).build()),
                    ClearingMethod.AUTOMATIC)
                .imbalances())
        .containsExactly(Imbalance.atBus("b", 0, 50));
  }

  @Test
  void aSurplusIsNegative() {
    InfeasibleMarketException failure =
        infeasible(
            hours(
                1,
                at(A, plant("must", 100, 1).toBuilder().minOutputMw(80).build()),
                at(A, load(50))),
            ClearingMethod.AUTOMATIC);
    assertThat(failure.imbalances()).containsExactly(Imbalance.atBus("a", 0, -30));
    assertThat(failure.bindingLimits())
        .containsExactly("resource 'must' has outputMw at its lowest in slot 0");
  }

  @Test
  void aRampThatBindsIsNamed() {
    Generator slow = plant("slow", 100, 1).toBuilder().rampMwPerHour(10).initialOutputMw(0).build();
    assertThat(
            infeasible(hours(1, at(A, slow), at(A, load(50))), ClearingMethod.AUTOMATIC)
                .bindingLimits())
        .containsExactly("resource 'slow' has ramp at its limit in slot 0");
  }

  @ParameterizedTest
  @EnumSource
  void everyScenarioThatFailsIsListed(ClearingMethod method) {
    for (Risk risk : List.of(Risk.worstCase(), Risk.expected())) {
      Aggregator village =
          owning(
                  "village",
                  load(50, 50),
                  pv(Series.of(60, 60), Series.of(5, 90), Series.of(25, 25), Series.of(99, 10)))
              .connect(A, 30)
              .risk(risk)
              .build();
      assertThat(infeasible(hours(2, supplier(A), village), method).imbalances())
          .containsExactly(
              Imbalance.inScenario("village", 1, 0, 15), Imbalance.inScenario("village", 3, 1, 10));
    }
  }

  @ParameterizedTest
  @EnumSource
  void aResourceThatContradictsItselfIsNamed(ClearingMethod method) {
    Battery weak =
        Battery.builder("weak")
            .powerMw(1)
            .energyMwh(10)
            .initialEnergyMwh(0)
            .minFinalEnergyMwh(10)
            .build();
    assertThat(infeasible(hours(2, supplier(A), at(A, weak)), method))
        .hasMessageContainingAll("Resource 'weak' contradicts itself", "storage in slot 1");
    Generator held =
        Generator.builder("held").capacityMw(10, 50).minOutputMw(0, 20).holdHours(2).build();
    assertThat(infeasible(hours(2, at(A, held)), method))
        .hasMessageContaining(
            "Resource 'held' contradicts itself: outputMw in slot 0 must be at least 20 and at most 10");
    Uncertain need = Uncertain.scenarios(Series.of(1), Series.of(9));
    Resource<?> greedy =
        Markets.Custom.of(
            model ->
                model.between(
                    "need",
                    model.realised(need).get(0),
                    model.variable("x", 0, 5),
                    POSITIVE_INFINITY),
            need);
    assertThat(infeasible(hours(1, at(A, greedy)), method))
        .hasMessageContaining("Resource 'custom' contradicts itself in scenario 1");
  }

  @ParameterizedTest
  @EnumSource
  void anUnboundedResourceIsCalledUnbounded(ClearingMethod method) {
    Resource<?> mint =
        Markets.Custom.of(
            model -> model.cost(model.variable("printed", 0, Double.MAX_VALUE).times(-1)));
    for (String solver : List.of("glop", "pdlp")) {
      Market market =
          hours(
                  1,
                  supplier(A),
                  at(A, mint, pv(Series.of(1), Series.of(2))).toBuilder()
                      .risk(Risk.expected())
                      .build())
              .build();
      assertThatThrownBy(() -> market.clear(by(method).toBuilder().solver(solver).build()))
          .isInstanceOf(UnboundedMarketException.class)
          .hasMessageContaining("resource 'custom' can earn without limit");
    }
  }

  @ParameterizedTest
  @EnumSource
  void aLineMayBeWhatBoundsTheCost(ClearingMethod method) {
    Resource<?> source =
        Markets.Custom.of(model -> model.inject(0, model.variable("mw", 0, POSITIVE_INFINITY)));
    Resource<Double> sink =
        new Markets.Custom(
            "sink",
            List.of(),
            model -> {
              Variable mw = model.variable("mw", 0, POSITIVE_INFINITY);
              model.inject(0, mw.times(-1));
              model.cost(mw.times(-5));
              return solution -> solution.value(mw);
            });
    assertSameCost(
        hours(1, at(A, source), at(B, sink))
            .add(Line.builder("tie", A, B).reactance(0.1).capacityMw(7).build())
            .clear(by(method))
            .socialCost(),
        -35);
  }
}
