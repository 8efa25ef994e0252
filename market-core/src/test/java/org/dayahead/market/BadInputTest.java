package org.dayahead.market;

import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

class BadInputTest {
  private static final Bus A = Bus.of("a");
  private static final Bus B = Bus.of("b");

  private static Generator.Builder gas() {
    return Generator.builder("gas").capacityMw(100);
  }

  private static Battery.Builder store() {
    return Battery.builder("store").powerMw(10).energyMwh(20);
  }

  private static Aggregator.Builder owner() {
    return Aggregator.builder("owner").connect(A);
  }

  private static PvPortfolio pv(String id, int scenarios) {
    return PvPortfolio.builder(id)
        .scenariosMw(Collections.nCopies(scenarios, Series.of(1, 2)))
        .build();
  }

  private static Market.Builder marketWith(Resource<?> resource) {
    return Market.builder().horizon(Horizon.hours(2)).add(owner().add(resource).build());
  }

  private static DynamicTest refuses(Runnable input, String message) {
    return dynamicTest(
        message,
        () ->
            assertThatThrownBy(input::run)
                .isInstanceOf(InvalidMarketException.class)
                .hasMessageContaining(message));
  }

  @TestFactory
  Stream<DynamicTest> resourcesNameTheElementTheValueAndTheFix() {
    return Stream.of(
        refuses(
            () -> gas().capacityMw(5, Double.NaN),
            "Generator 'gas': capacity in slot 1 is NaN; give a finite number"),
        refuses(
            () -> gas().capacityMw(-5).build(),
            "Generator 'gas': capacity is -5; give at least its minOutput of 0"),
        refuses(
            () -> gas().minOutputMw(50, 150).build(),
            "capacity in slot 1 is 100; give at least its minOutput of 150"),
        refuses(() -> gas().capacityMw(Double.MAX_VALUE), "give a finite number of at most 1e15"),
        refuses(
            () -> Generator.builder("gas").build(), "Generator 'gas': capacity is missing; set it"),
        refuses(
            () -> gas().costCurve(PiecewiseLinear.slope(30).from(50, 10)),
            "Generator 'gas': cost has slopes [30, 10] breaking at [50], which is not convex; give rising slopes"),
        refuses(() -> gas().quadraticCost(-1), "quadraticCost is -1; give 0 or more"),
        refuses(() -> gas().rampMwPerHour(Double.NaN), "ramp is NaN"),
        refuses(
            () -> marketWith(gas().holdHours(1.5).build()).build(),
            "Generator 'gas': holdHours is 1.5; give a multiple of the slot, which lasts 1 hours"),
        refuses(
            () -> marketWith(gas().holdHours(2).holdOffsetHours(0.5).build()).build(),
            "holdOffsetHours is 0.5"),
        refuses(
            () -> marketWith(gas().costPerMwh(1, 2, 3).build()).build(),
            "Generator 'gas': cost has 3 values but the horizon has 2 slots; give one value a slot"),
        refuses(
            () -> store().efficiency(95),
            "Battery 'store': chargeEfficiency is 95; give a share above 0 and at most 1"),
        refuses(
            () -> store().initialEnergyMwh(21).build(),
            "Battery 'store': initialEnergy is 21; give a number from 0 to 20"),
        refuses(
            () -> store().finalValue(PiecewiseLinear.slope(1).from(5, 2)),
            "not concave; give falling slopes"),
        refuses(
            () -> PvPortfolio.builder("roof").scenariosMw(Series.of(1, 2), Series.of(1, -2)),
            "PV 'roof': scenario 1 of available power in slot 1 is -2; give 0 or more"),
        refuses(
            () -> WindPortfolio.builder("hill").scenariosMw(List.of()),
            "Wind 'hill': available power has no scenarios"),
        refuses(
            () -> marketWith(Load.builder("town").demandMw(1, 2, 3).build()).build(),
            "Load 'town': demand has 3 values"),
        refuses(
            () -> Load.builder("town").demandMw(Uncertain.around(Series.of(1), Series.of(1), -1)),
            "Load 'town': budget is -1"),
        refuses(
            () -> PiecewiseLinear.of(new double[] {1}, new double[] {1}),
            "give one slope more than breakpoints"),
        refuses(() -> PiecewiseLinear.slope(1).from(5, 2).from(4, 3), "give them in rising order"));
  }

  @TestFactory
  Stream<DynamicTest> marketsNameTheElementTheValueAndTheFix() {
    Load box =
        Load.builder("box")
            .demandMw(Uncertain.around(Series.constant(5), Series.constant(1)))
            .build();
    return Stream.of(
        refuses(
            () -> owner().add(pv("one", 2)).add(pv("two", 3)).build(),
            "Aggregator 'owner': 'one' has 2 scenarios but 'two' has 3; give them as many"),
        refuses(
            () -> owner().probabilities(0.5, 0.4),
            "Aggregator 'owner': its probabilities sum to 0.9; make them sum to 1"),
        refuses(() -> owner().probabilities(1.5, -0.5), "the probability of scenario 0 is 1.5"),
        refuses(
            () -> owner().add(pv("one", 3)).probabilities(0.5, 0.5).build(),
            "probabilities is 2 but it has 3 scenarios"),
        refuses(
            () -> owner().add(box).risk(Risk.expected()).build(),
            "'box' has a deviation, which has no probabilities, but the risk is expected; choose worst-case"),
        refuses(
            () -> owner().add(box).add(pv("one", 2)).build(),
            "'box' has a deviation, but another series has 2 scenarios"),
        refuses(() -> owner().connect(A, 5), "connects to bus 'a' twice"),
        refuses(() -> owner().connect(B, -5), "connection to bus 'b' is -5; give 0 or more"),
        refuses(
            () -> Aggregator.builder("owner").build(),
            "it has no connections; connect it to a bus"),
        refuses(() -> Risk.cvar(1), "cvar is 1; give a level of at least 0 and below 1"),
        refuses(() -> Bus.of(" "), "is blank; give it a name"),
        refuses(() -> Line.builder("tie", A, A), "Line 'tie': both ends are bus 'a'"),
        refuses(
            () -> Line.builder("tie", A, B).capacityMw(-1),
            "Line 'tie': capacity is -1; give 0 or more"),
        refuses(() -> Line.builder("tie", A, B).phaseShiftDegrees(5).build(), "needs a reactance"),
        refuses(
            () -> Line.builder("tie", A, B).capacityMw(5).minFlowMw(6).build(),
            "at least 6 MW and at most 5 MW"),
        refuses(
            () -> marketWith(gas().build()).add(B).build(),
            "Aggregator 'owner': bus 'a' is unknown; add it to the market's buses, or name one of b"),
        refuses(
            () -> marketWith(gas().build()).add(owner().build()),
            "Two aggregators have the id 'owner'"),
        refuses(
            () ->
                marketWith(gas().build())
                    .add(Aggregator.builder("other").connect(A).add(gas().build()).build())
                    .build(),
            "the resource id 'gas' is also used by aggregator 'owner'"),
        refuses(() -> Market.builder().add(owner().build()).build(), "no horizon"),
        refuses(
            () -> Horizon.hours(2_000_000_000),
            "slots is 2000000000; give a number from 1 to 100000"),
        refuses(
            () ->
                marketWith(
                        Load.builder("many")
                            .scenariosMw(Collections.nCopies(1000, Series.constant(1)))
                            .build())
                    .horizon(Horizon.hours(100_000))
                    .build(),
            "keep it within 50000000"));
  }

  @Test
  void withoutSolverTheErrorNamesTheDependency() {
    assertThatThrownBy(marketWith(gas().build())::clear)
        .isInstanceOf(SolverException.class)
        .hasMessageContaining("org.dayahead:market-solver-ortools");
  }
}
