package org.dayahead.market.ortools;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.dayahead.market.ortools.Markets.A;
import static org.dayahead.market.ortools.Markets.CLOSE;
import static org.dayahead.market.ortools.Markets.at;
import static org.dayahead.market.ortools.Markets.hours;
import static org.dayahead.market.ortools.Markets.load;
import static org.dayahead.market.ortools.Markets.plant;
import static org.dayahead.market.ortools.Markets.pv;
import static org.dayahead.market.ortools.Markets.supplier;

import java.util.Optional;
import org.dayahead.market.Aggregator;
import org.dayahead.market.Battery;
import org.dayahead.market.Clearing;
import org.dayahead.market.Market;
import org.dayahead.market.Series;
import org.dayahead.market.analysis.BatteryEquilibrium;
import org.dayahead.market.analysis.BatteryStudy;
import org.dayahead.market.analysis.MeritOrder;
import org.junit.jupiter.api.Test;

class StudiesTest {
  /** Shifting a MWh saves 20 until 40 MWh are shifted; a MWh of battery costs 5. */
  @Test
  void batteriesPayUntilTheSpreadIsGone() {
    Aggregator one = Aggregator.builder("one").connect(A).build();
    Aggregator two = Aggregator.builder("two").connect(A).build();
    BatteryStudy study =
        BatteryStudy.builder(
                hours(2, supplier(A).toBuilder().add(load(20, 140)).build(), one, two).build())
            .levels(0, 10, 15, 30)
            .batteries(
                (aggregator, mwh) ->
                    Battery.builder(aggregator.id() + " store")
                        .powerMw(100)
                        .energyMwh(aggregator.resources().isEmpty() ? mwh : 0)
                        .initialEnergyMwh(0)
                        .build())
            .batteryCostPerMwh(5)
            .movesFrom(10, 15)
            .run();
    assertThat(
            study.levels().stream().mapToDouble(level -> level.totalCost().orElseThrow()).toArray())
        .containsExactly(new double[] {2400, 2100, 1950, 1900}, CLOSE);
    assertThat(
            study.levels().stream()
                .mapToDouble(level -> level.netProfit(one).orElseThrow())
                .toArray())
        .containsExactly(new double[] {0, 150, 225, -150}, CLOSE);
    assertThat(study.bestLevel().orElseThrow().parameter()).isEqualTo(30);
    assertThat(study.bestLevel(one).orElseThrow().parameter()).isEqualTo(15);
    assertThat(
            study.moves().stream()
                .filter(move -> move.aggregator().equals(one))
                .mapToDouble(move -> move.gain().orElseThrow())
                .toArray())
        .containsExactly(new double[] {-150, 75, -75, -375}, CLOSE);
    assertThat(study.levels())
        .extracting(study::isEquilibrium)
        .containsExactly(Optional.empty(), Optional.of(false), Optional.of(true), Optional.empty());
  }

  @Test
  void uncertainPvIsCurtailedWhileOthersBurnFuelAndThatCostsItsOwner() {
    Aggregator solar =
        at(A, pv(Series.of(10), Series.of(50))).toBuilder().probabilities(0.25, 0.75).build();
    Market market = hours(1, supplier(A), solar, at(A, load(80))).build();
    MeritOrder order = MeritOrder.of(market.clear());
    assertThat(order.curtailedWhileBurningMwh()).isCloseTo(0.75 * 40, CLOSE);
    assertThat(order.curtailedWhileOwnerBurnsMwh()).isZero();
    assertThat(MeritOrder.pricesOfUncertainty(market))
        .singleElement()
        .satisfies(
            each -> {
              assertThat(each.profit()).isCloseTo(100, CLOSE);
              assertThat(each.price()).isCloseTo(300, CLOSE);
            });
  }

  @Test
  void curtailingInOneScenarioAndBurningInAnotherIsNotAtOnce() {
    Clearing clearing =
        hours(1, at(A, pv(Series.of(0), Series.of(90)), plant("own", 100, 10), load(50))).clear();
    assertThat(clearing.curtailedMwh()).isCloseTo(20, CLOSE);
    assertThat(MeritOrder.of(clearing).curtailedWhileBurningMwh()).isZero();
  }

  /** Shifting a MWh saves 20 until 40 MWh are shifted, so at 5 a MWh the owners build just that. */
  @Test
  void theEquilibriumBuildsUntilTheSpreadPaysForNoMore() {
    Aggregator owner = Aggregator.builder("owner").connect(A).build();
    BatteryStudy.Builder builder =
        BatteryStudy.builder(
                hours(2, supplier(A).toBuilder().add(load(20, 140)).build(), owner).build())
            .levels(0, 10, 30)
            .batteryCostPerMwh(5)
            .batteries(
                (aggregator, mwh) ->
                    Battery.builder(aggregator.id() + " store")
                        .powerMw(mwh)
                        .energyMwh(aggregator.equals(owner) ? mwh : 0)
                        .initialEnergyMwh(0)
                        .build());
    BatteryEquilibrium equilibrium = builder.run().equilibrium();
    assertThat(equilibrium.energyMwh(owner)).isCloseTo(40, CLOSE);
    assertThat(equilibrium.level(owner)).isCloseTo(40, CLOSE);
    assertThat(equilibrium.clearing().socialCost()).isCloseTo(2400 - 40 * (20 - 5), CLOSE);
    assertThat(equilibrium.clearing().of(owner).profit()).isCloseTo(0, CLOSE);
    Markets.assertAudited(equilibrium.clearing());
    assertThatThrownBy(
            () ->
                builder
                    .batteries(
                        (aggregator, mwh) ->
                            Battery.builder(aggregator.id() + " store")
                                .powerMw(7)
                                .energyMwh(mwh)
                                .build())
                    .run()
                    .equilibrium())
        .hasMessageContaining("proportional to the level");
  }
}
