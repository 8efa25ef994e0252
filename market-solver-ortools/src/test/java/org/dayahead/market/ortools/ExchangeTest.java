package org.dayahead.market.ortools;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.dayahead.market.ortools.Markets.A;
import static org.dayahead.market.ortools.Markets.B;
import static org.dayahead.market.ortools.Markets.CLOSE;
import static org.dayahead.market.ortools.Markets.assertAudited;
import static org.dayahead.market.ortools.Markets.assertSeries;
import static org.dayahead.market.ortools.Markets.at;
import static org.dayahead.market.ortools.Markets.hours;
import static org.dayahead.market.ortools.Markets.load;
import static org.dayahead.market.ortools.Markets.owning;
import static org.dayahead.market.ortools.Markets.plant;
import static org.dayahead.market.ortools.Markets.pv;
import static org.dayahead.market.ortools.Markets.supplier;

import java.time.Duration;
import java.util.List;
import org.dayahead.market.Aggregator;
import org.dayahead.market.AggregatorResult;
import org.dayahead.market.Battery;
import org.dayahead.market.Bid;
import org.dayahead.market.Clearing;
import org.dayahead.market.ClearingMethod;
import org.dayahead.market.ClearingOptions;
import org.dayahead.market.Generator;
import org.dayahead.market.Horizon;
import org.dayahead.market.InvalidMarketException;
import org.dayahead.market.Load;
import org.dayahead.market.Market;
import org.dayahead.market.Offer;
import org.dayahead.market.Order;
import org.dayahead.market.Risk;
import org.dayahead.market.Series;
import org.dayahead.market.analysis.Breakdown;
import org.dayahead.market.analysis.ResourceVerifier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ExchangeTest {
  private static Market.Builder exchange(Order... orders) {
    Market.Builder market = hours(1);
    List.of(orders).forEach(order -> market.add(A, order));
    return market;
  }

  private static AggregatorResult of(Clearing clearing, String id) {
    return clearing.of(clearing.market().aggregator(id));
  }

  @Test
  void aBuyersProfitIsItsSurplusAndARejectedBidIsNoLostLoad() {
    Clearing clearing =
        exchange(
                Offer.of("base", 4, 10),
                Offer.of("peak", 50, 30),
                Bid.of("keen", 10, 100),
                Bid.of("cool", 10, 20))
            .clear();
    assertSeries(clearing.price(A), 30);
    assertThat(of(clearing, "keen").profit()).isCloseTo(700, CLOSE);
    assertThat(of(clearing, "cool").profit()).isCloseTo(0, CLOSE);
    assertThat(clearing.warnings()).isEmpty();
    assertThat(clearing.welfare()).isCloseTo(1000 - 40 - 180, CLOSE);
    assertThat(Breakdown.of(clearing).buyerSurplus()).isCloseTo(700, CLOSE);
    assertThat(Breakdown.of(clearing).sellerSurplus()).isCloseTo(80, CLOSE);
    assertAudited(clearing);
  }

  @ParameterizedTest
  @EnumSource(ClearingMethod.class)
  void equalOrdersShareProRata(ClearingMethod method) {
    Clearing sellers =
        exchange(Offer.of("small", 10, -5), Offer.of("large", 30, -5), Bid.of("buyer", 20, 50))
            .clear(Markets.by(method));
    assertSeries(of(sellers, "small").netExportMw(), 5);
    assertSeries(of(sellers, "large").netExportMw(), 15);
    assertAudited(sellers);
    Clearing buyers =
        exchange(Offer.of("seller", 8, 40), Bid.of("small", 10, 40), Bid.of("large", 30, 40))
            .clear(Markets.by(method));
    assertSeries(of(buyers, "small").netExportMw(), -2);
    assertSeries(of(buyers, "large").netExportMw(), -6);
    assertAudited(buyers);
  }

  @Test
  void aShareNeverOverloadsAConnection() {
    Clearing clearing =
        exchange(Offer.of("one", 10, 5), Offer.of("two", 30, 5), Bid.of("buyer", 30, 50))
            .add(owning("narrow", Offer.of("behind", 60, 5)).connect(A, 2).build())
            .clear();
    assertThat(of(clearing, "narrow").netExportMw().get(0)).isLessThanOrEqualTo(2 + 1e-9);
    assertThat(of(clearing, "two").netExportMw().get(0))
        .isCloseTo(3 * of(clearing, "one").netExportMw().get(0), CLOSE);
    assertAudited(clearing);
  }

  /** The block saves 2 × 10 × (30 − 20) but for the hour in which it displaces power at 15. */
  @Test
  void aBlockIsTakenWholeIfThatPays() {
    Offer block = Offer.builder("block").quantityMw(10).pricePerMwh(20).block(true).build();
    Market market =
        hours(2).add(A, block).add(A, plant("plant", 100, 15, 30)).add(A, load(50, 50)).build();
    assertSeries(of(market.clear(), "block").netExportMw(), 10, 10);
    assertThat(market.clear().socialCost()).isCloseTo(400 + 40 * 45, CLOSE);
    assertSeries(
        of(market.toBuilder().replace(block.toBuilder().pricePerMwh(23).build()).clear(), "block")
            .netExportMw(),
        0,
        0);
  }

  @Test
  void aLoadsValueMayVaryBySlot() {
    Load load = Load.builder("mill").demandMw(10).valuePerMwh(Series.of(5, 50)).build();
    Clearing clearing = hours(2, supplier(A)).add(A, load).clear();
    assertSeries(of(clearing, "mill").netExportMw(), 0, -10);
    assertThat(clearing.welfare()).isCloseTo(10 * (50 - 10), CLOSE);
    assertThat(of(clearing, "mill").surplus()).isCloseTo(400, CLOSE);
  }

  @Test
  void badOrdersAndUnknownResourcesAreRefused() {
    assertThatThrownBy(() -> Offer.of("o", -1, 5)).hasMessageContainingAll("'o'", "quantity", "-1");
    assertThatThrownBy(() -> Bid.builder("b").quantityMw(1).build())
        .hasMessageContainingAll("'b'", "price");
    assertThatThrownBy(() -> exchange(Offer.of("o", 1, 5)).replace(Offer.of("other", 1, 5)))
        .isInstanceOf(InvalidMarketException.class)
        .hasMessageContaining("'other'");
    assertThatThrownBy(
            () ->
                hours(2)
                    .add(A, Bid.builder("b").quantityMw(1, 2, 3).pricePerMwh(1).build())
                    .build())
        .hasMessageContainingAll("'b'", "quantity");
  }

  /**
   * A MW more earns 30, and is missed at 100 in one scenario of four up to 50 MW, and in all above.
   */
  @ParameterizedTest
  @EnumSource(ClearingMethod.class)
  void anImbalancePriceLetsAScheduleBeMissed(ClearingMethod method) {
    Aggregator solar =
        at(A, pv(Series.of(10), Series.of(50))).toBuilder()
            .risk(Risk.expected())
            .probabilities(0.25, 0.75)
            .imbalancePricePerMwh(100)
            .build();
    Clearing clearing = hours(1, solar, supplier(A), at(A, load(190))).clear(Markets.by(method));
    assertSeries(clearing.of(solar).netExportMw(), 50);
    assertSeries(clearing.of(solar).scenario(0).imbalanceMw(), 40);
    assertThat(clearing.of(solar).cost()).isCloseTo(0.25 * 40 * 100, CLOSE);
    assertThat(Breakdown.of(clearing).byCarrier().get("imbalance").energyMwh())
        .isCloseTo(10, CLOSE);
    assertAudited(clearing);
  }

  @Test
  void aBatteryKeepsToEachPowerAndToItsLowestLevel() {
    Battery.Builder battery =
        Battery.builder("store")
            .chargePowerMw(4)
            .dischargePowerMw(9)
            .energyMwh(50)
            .minEnergyMwh(10)
            .initialEnergyMwh(12)
            .minFinalEnergyMwh(0);
    Clearing clearing =
        hours(3)
            .add(A, battery.build())
            .add(A, plant("plant", 100, 10, 40, 30))
            .add(A, load(50))
            .clear();
    assertSeries(of(clearing, "store").netExportMw(), -4, 6, 0);
    assertAudited(clearing);
    assertSeries(
        of(
                clearing.market().toBuilder().replace(battery.initialEnergyMwh(40).build()).clear(),
                "store")
            .netExportMw(),
        9,
        9,
        9);
    assertThatThrownBy(() -> battery.initialEnergyMwh(5).build())
        .hasMessageContainingAll("'store'", "initialEnergy", "5");
    assertThatThrownBy(() -> battery.initialEnergyMwh(20).cyclic(true).build())
        .hasMessageContainingAll("'store'", "cyclic", "initialEnergy");
  }

  @Test
  void aCyclicBatterySellsBeforeItBuys() {
    Battery battery = Battery.builder("store").powerMw(20).energyMwh(15).cyclic(true).build();
    Clearing clearing =
        hours(2).add(A, battery).add(A, plant("plant", 100, 40, 10)).add(A, load(50)).clear();
    assertSeries(of(clearing, "store").scenario(0).of(battery).storedMwh(), 0, 15);
    assertAudited(clearing);
  }

  @Test
  void aBreakdownGivesEachResourceAndCarrier() {
    Generator.Builder unit =
        Generator.builder("old").capacityMw(30).costPerMwh(10).emissionsPerMwh(1).carrier("gas");
    Generator modern =
        Generator.builder("new")
            .capacityMw(90)
            .costPerMwh(25)
            .emissionsPerMwh(0.5)
            .carrier("gas")
            .build();
    Breakdown breakdown =
        Breakdown.of(
            Market.builder()
                .horizon(Horizon.of(2, Duration.ofMinutes(30)))
                .add(at(B, unit.build(), modern))
                .add(B, load(50))
                .clear());
    assertThat(breakdown.byResource().get("old").revenue()).isCloseTo(30 * 25, CLOSE);
    Breakdown.Figures gas = breakdown.byCarrier().get("gas");
    assertThat(new double[] {gas.energyMwh(), gas.revenue(), gas.cost(), gas.emissionsTonnes()})
        .containsExactly(new double[] {50, 1250, 800, 40}, CLOSE);
  }

  /** Power worth 10 behind the connection sells at 30. */
  @Test
  void aFullConnectionEarnsRent() {
    Clearing clearing =
        hours(1, owning("west", plant("cheap", 100, 10)).connect(A, 40).build())
            .add(A, plant("dear", 100, 30))
            .add(A, load(90))
            .clear();
    assertThat(clearing.connectionRent()).isCloseTo(40 * 20, CLOSE);
    assertThat(Breakdown.of(clearing).byResource().get("cheap").revenue()).isCloseTo(400, CLOSE);
  }

  @Test
  void theVerifierSaysWhenNoScheduleCanBeDelivered() {
    Load.Builder uncertain = Load.builder("town").scenariosMw(Series.of(5, 5), Series.of(5, 8));
    assertThat(
            ResourceVerifier.review(
                uncertain.build(), Horizon.hours(2), ClearingOptions.defaults()))
        .singleElement()
        .asString()
        .contains("'town' cannot deliver any one schedule", "slot 1");
    assertThat(
            ResourceVerifier.review(
                uncertain.valuePerMwh(99).build(), Horizon.hours(2), ClearingOptions.defaults()))
        .isEmpty();
  }

  /**
   * The river brings 8 MWh and the store holds 5, so one is sold cheaply, two are spilled and five
   * wait.
   */
  @Test
  void anInflowIsStoredSoldOrSpilled() {
    Battery lake =
        Battery.builder("lake")
            .chargePowerMw(0)
            .dischargePowerMw(5)
            .energyMwh(5)
            .initialEnergyMwh(0)
            .inflowMw(Series.of(8, 0))
            .build();
    Clearing clearing =
        hours(2).add(A, lake).add(A, plant("plant", 100, 10, 40)).add(A, load(1, 50)).clear();
    assertSeries(of(clearing, "lake").netExportMw(), 1, 5);
    assertAudited(clearing);
  }
}
