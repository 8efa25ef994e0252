package org.dayahead.market.ortools;

import static java.lang.Double.POSITIVE_INFINITY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.dayahead.market.ortools.Markets.A;
import static org.dayahead.market.ortools.Markets.B;
import static org.dayahead.market.ortools.Markets.C;
import static org.dayahead.market.ortools.Markets.assertAudited;
import static org.dayahead.market.ortools.Markets.assertSameCost;
import static org.dayahead.market.ortools.Markets.assertSeries;
import static org.dayahead.market.ortools.Markets.at;
import static org.dayahead.market.ortools.Markets.by;
import static org.dayahead.market.ortools.Markets.failedAudits;
import static org.dayahead.market.ortools.Markets.hours;
import static org.dayahead.market.ortools.Markets.load;
import static org.dayahead.market.ortools.Markets.owning;
import static org.dayahead.market.ortools.Markets.plant;
import static org.dayahead.market.ortools.Markets.supplier;
import static org.dayahead.market.ortools.Markets.tampered;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.dayahead.market.Aggregator;
import org.dayahead.market.AggregatorResult;
import org.dayahead.market.Battery;
import org.dayahead.market.Clearing;
import org.dayahead.market.ClearingMethod;
import org.dayahead.market.ClearingOptions;
import org.dayahead.market.Expression;
import org.dayahead.market.Generator;
import org.dayahead.market.Horizon;
import org.dayahead.market.Imbalance;
import org.dayahead.market.InfeasibleMarketException;
import org.dayahead.market.InvalidMarketException;
import org.dayahead.market.Market;
import org.dayahead.market.PriceRule;
import org.dayahead.market.PvPortfolio;
import org.dayahead.market.ReserveOffer;
import org.dayahead.market.ReserveProduct;
import org.dayahead.market.ReserveRequirement;
import org.dayahead.market.Resource;
import org.dayahead.market.ResourceModel;
import org.dayahead.market.Risk;
import org.dayahead.market.Series;
import org.dayahead.market.Solution;
import org.dayahead.market.Uncertain;
import org.dayahead.market.analysis.Backtest;
import org.dayahead.market.analysis.ResourceVerifier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ReservesTest {
  private static final ReserveProduct SPIN = ReserveProduct.up("spin");
  private static final ReserveProduct LOWER = ReserveProduct.down("lower");

  private static Generator.Builder offering(
      String id, double capacityMw, double costPerMwh, ReserveProduct product) {
    return plant(id, capacityMw, costPerMwh).toBuilder().reserveOffers(ReserveOffer.of(product));
  }

  private static ReserveRequirement.Builder need(ReserveProduct product, double... mw) {
    return ReserveRequirement.builder("need").products(product).mw(mw);
  }

  /** The cheap plant gives up 30 MW, on each of which it would earn 30 - 10. */
  private static Market withOpportunityCost() {
    return hours(
            1,
            at(A, offering("cheap", 100, 10, SPIN).build()),
            at(A, plant("dear", 100, 30)),
            at(A, load(120)))
        .add(need(SPIN, 30).build())
        .build();
  }

  @ParameterizedTest
  @EnumSource(ClearingMethod.class)
  void thePriceCarriesTheOpportunityCost(ClearingMethod method) {
    Market market = withOpportunityCost();
    Clearing clearing = market.clear(by(method));
    AggregatorResult cheap = clearing.of(market.aggregator("cheap"));
    assertSameCost(clearing.socialCost(), 70 * 10 + 50 * 30);
    assertSeries(clearing.reservePrice(SPIN, A), 20);
    assertSeries(cheap.reserveMw(SPIN), 30);
    assertSameCost(cheap.income(), 70 * 30 + 30 * 20);
    assertSameCost(clearing.congestionRent(), 0);
    assertAudited(clearing);
  }

  @Test
  void scarcityRaisesThePricesOfReserveAndEnergy() {
    ReserveRequirement need = need(SPIN, 30).shortfallCostPerMwh(500).build();
    Clearing clearing =
        hours(1, at(A, offering("only", 100, 10, SPIN).build(), load(80)))
            .horizon(Horizon.of(1, Duration.ofMinutes(30)))
            .add(need)
            .clear();
    assertSeries(clearing.reserveShortfallMw(need), 10);
    assertSeries(clearing.reservePrice(need), 500);
    assertSeries(clearing.price(A), 510);
    assertSameCost(clearing.socialCost(), (80 * 10 + 10 * 500) / 2.0);
    assertThat(clearing.warnings())
        .singleElement()
        .asString()
        .contains("'need' goes short by up to 10 MW in slot 0");
    assertAudited(clearing);
  }

  @Test
  void downwardReserveKeepsAPlantAboveItsLowestOutputAndWithinItsRamp() {
    Generator dear =
        offering("dear", 100, 30, LOWER)
            .minOutputMw(10)
            .initialOutputMw(50)
            .rampDownMwPerHour(25)
            .build();
    Clearing clearing =
        hours(2, at(A, dear), at(A, plant("cheap", 100, 10), load(90)))
            .add(need(LOWER, 15).build())
            .clear();
    // With its reserve called it may fall to 50 - 25, and then to 40 - 25.
    assertSeries(clearing.aggregators().get(0).netExportMw(), 40, 30);
    assertAudited(clearing);
  }

  @Test
  void theRampsMayDifferByDirection() {
    Generator plant =
        plant("slow", 100, 10, 90).toBuilder()
            .initialOutputMw(20)
            .rampMwPerHour(1)
            .rampUpMwPerHour(30)
            .rampDownMwPerHour(60)
            .build();
    assertSeries(
        hours(2, at(A, plant), at(A, plant("other", 200, 50), load(100)))
            .clear()
            .aggregators()
            .get(0)
            .netExportMw(),
        50,
        0);
  }

  @Test
  void aBatteryIsLimitedByItsLevelItsLossesAndItsPower() {
    ReserveProduct up = SPIN.withSustainHours(2);
    ReserveProduct down = LOWER.withSustainHours(0.5);
    Battery battery =
        Battery.builder("battery")
            .powerMw(25)
            .energyMwh(40)
            .initialEnergyMwh(20)
            .efficiency(0.8)
            .reserveOffers(ReserveOffer.of(up), ReserveOffer.of(down))
            .build();
    Clearing clearing =
        hours(1, at(A, battery))
            .add(need(up, 99).shortfallCostPerMwh(5).build())
            .add(
                ReserveRequirement.builder("down")
                    .products(down)
                    .mw(99)
                    .shortfallCostPerMwh(5)
                    .build())
            .clear();
    assertSeries(clearing.aggregators().get(0).reserveMw(up), 20 * 0.8 / 2);
    assertSeries(clearing.aggregators().get(0).reserveMw(down), 25);
    assertAudited(clearing);
  }

  @Test
  void reserveSharesItsConnectionAndGoesToTheBusWhereItCounts() {
    Aggregator seller =
        owning("seller", offering("plant", 200, 10, SPIN).build())
            .connect(A, 50)
            .connect(B, 60)
            .build();
    Clearing clearing =
        hours(1, seller, at(B, plant("local", 100, 40), load(60)))
            .add(need(SPIN, 25).buses(B).build())
            .clear();
    assertSeries(clearing.of(seller).scheduleMw(B), 35);
    assertSeries(clearing.of(seller).reservesMw().get(SPIN).get(A), 0);
    assertSeries(clearing.reservePrice(SPIN, B), 30);
    assertSeries(clearing.reservePrice(SPIN, A), 0);
    assertAudited(clearing);
  }

  @ParameterizedTest
  @EnumSource(ClearingMethod.class)
  void freeReserveIsBoughtOnlyAsFarAsItIsNeeded(ClearingMethod method) {
    Clearing clearing =
        hours(2, at(A, offering("plant", 200, 10, SPIN).build(), load(50)))
            .add(need(SPIN, 30, 0).build())
            .clear(by(method));
    assertSeries(clearing.aggregators().get(0).reserveMw(SPIN), 30, 0);
  }

  private static PvPortfolio sunWithReserve(Uncertain availableMw) {
    return PvPortfolio.builder("pv")
        .availableMw(availableMw)
        .reserveOffers(ReserveOffer.of(SPIN))
        .build();
  }

  @Test
  void eachScenarioHoldsItWithWhatSuits() {
    PvPortfolio sun = sunWithReserve(Uncertain.scenarios(Series.of(0), Series.of(50)));
    Generator backup =
        plant("backup", 20, 100).toBuilder()
            .reserveOffers(ReserveOffer.of(SPIN).withPricePerMwh(3))
            .build();
    Aggregator seller = owning("seller", sun, backup).connect(A).risk(Risk.expected()).build();
    Clearing clearing = hours(1, seller).add(need(SPIN, 10).build()).clear();
    assertSeries(clearing.of(seller).scenario(0).reserveMw(backup, SPIN), 10);
    assertSeries(clearing.of(seller).scenario(1).reserveMw(sun, SPIN), 10);
    assertSeries(clearing.reservePrice(SPIN, A), 1.5);
    assertAudited(clearing);
  }

  @Test
  void itIsHeldInAWholeContinuousSet() {
    Aggregator seller =
        at(A, sunWithReserve(Uncertain.around(Series.of(50, 40), Series.of(20, 10), 1)));
    Clearing clearing =
        hours(2, seller, at(A, plant("plant", 100, 10), load(80)))
            .add(need(SPIN, 12).build())
            .clear();
    assertSeries(clearing.of(seller).netExportMw(), 18, 18);
    assertSeries(clearing.reservePrice(SPIN, A), 10, 10);
    assertAudited(clearing);
  }

  @Test
  void aBacktestGivesUpReserveBeforeEnergy() {
    PvPortfolio sun = sunWithReserve(Uncertain.scenarios(Series.of(50), Series.of(60)));
    Aggregator seller = at(A, sun);
    Clearing clearing =
        hours(1, seller, at(A, plant("plant", 100, 10), load(80)))
            .add(need(SPIN, 20).build())
            .clear();
    Backtest backtest =
        Backtest.builder(clearing)
            .days(
                sun,
                Uncertain.scenarios(Series.of(55), Series.of(42), Series.of(25), Series.of(50)))
            .imbalancePricePerMwh(100)
            .run();
    assertSeries(
        Series.of(
            backtest.of(seller).stream().mapToDouble(Backtest.Day::reserveShortfallMwh).toArray()),
        0,
        8,
        20,
        0);
    assertSeries(
        Series.of(backtest.of(seller).stream().mapToDouble(Backtest.Day::shortfallMwh).toArray()),
        0,
        0,
        5,
        0);
    assertThat(backtest.shareReserveHeld()).isEqualTo(0.5);
    assertThat(backtest.shareDelivered()).isEqualTo(0.75);
  }

  @Test
  void aPriceRuleChoosesAmongReservePricesToo() {
    Market market =
        hours(
                1,
                at(
                    A,
                    plant("first", 100, 10).toBuilder()
                        .reserveOffers(ReserveOffer.of(SPIN).withPricePerMwh(2).withCapacityMw(30))
                        .build(),
                    load(20)),
                at(
                    A,
                    plant("second", 100, 50).toBuilder()
                        .reserveOffers(ReserveOffer.of(SPIN).withPricePerMwh(6))
                        .build()))
            .add(need(SPIN, 30).build())
            .build();
    Map.of(PriceRule.LOWEST, 2, PriceRule.MIDWAY, 4, PriceRule.HIGHEST, 6)
        .forEach(
            (rule, price) -> {
              Clearing clearing = market.clear(ClearingOptions.builder().priceRule(rule).build());
              assertSeries(clearing.reservePrice(SPIN, A), price);
              assertAudited(clearing);
            });
  }

  @Test
  void aTamperedPriceOrShortfallFailsTheAudit() {
    Clearing honest = withOpportunityCost().clear();
    assertThat(
            failedAudits(tampered(honest, "reservePrice", price -> ((Series) price).times(1.01))))
        .contains("aggregators' best profit");
    assertThat(failedAudits(tampered(honest, "reserveShortfallMw", mw -> Series.of(1))))
        .containsExactly("reserve requirements");
    ReserveRequirement loose = ReserveRequirement.builder("loose").products(SPIN).mw(5).build();
    Clearing nested = withOpportunityCost().toBuilder().add(loose).clear();
    assertThat(
            failedAudits(
                tampered(
                    nested,
                    "reservePrice",
                    price -> ((Series) price).map(each -> each == 0 ? 1 : each))))
        .containsExactly("reserve prices");
  }

  @Test
  void aRequirementThatNobodyOffersIsNamed() {
    Market.Builder market =
        hours(2, at(A, offering("plant", 100, 10, SPIN).build(), load(50))).add(SPIN).add(LOWER);
    InfeasibleMarketException nobody =
        catchThrowableOfType(
            InfeasibleMarketException.class, () -> market.add(need(LOWER, 0, 7).build()).clear());
    assertThat(nobody.imbalances()).containsExactly(Imbalance.ofRequirement("need", 1, 7));
    assertThat(nobody)
        .hasMessageContainingAll("no resource at its buses offers 'lower'", "shortfall cost");
    InfeasibleMarketException tooFew =
        catchThrowableOfType(
            InfeasibleMarketException.class,
            () -> market.replace(need(SPIN, 60, 0).build()).clear());
    assertThat(tooFew.imbalances()).containsExactly(Imbalance.ofRequirement("need", 0, 10));
    assertThat(tooFew.bindingLimits())
        .contains("resource 'plant' has headroom at its limit in slot 0");
  }

  @Test
  void badInputIsRefusedWithTheFix() {
    Aggregator seller = at(A, offering("plant", 100, 10, SPIN).build());
    Map<String, ThrowingCallable> faults =
        Map.of(
            "product 'spin' is unknown; add it", () -> hours(1, seller).build(),
            "bus 'c' is unknown; name one of a",
                () -> hours(1, seller).add(need(SPIN, 1).buses(C).build()).build(),
            "'need': mw is -1", () -> need(SPIN, -1),
            "differs from the market's",
                () -> hours(1, seller).add(SPIN.withSustainHours(3)).build(),
            "held output cannot offer reserve",
                () ->
                    hours(2, at(A, offering("plant", 100, 10, SPIN).holdHours(2).build()))
                        .add(SPIN)
                        .build(),
            "twice",
                () ->
                    hours(
                            1,
                            at(
                                A,
                                plant("plant", 1, 1).toBuilder()
                                    .reserveOffers(ReserveOffer.of(SPIN), ReserveOffer.of(SPIN))
                                    .build()))
                        .add(SPIN)
                        .build(),
            "has 3 values", () -> hours(2, seller).add(need(SPIN, 1, 2, 3).build()).build(),
            "never limits it", () -> hours(1, at(A, new Pump(false, false))).add(SPIN).clear());
    faults.forEach(
        (message, fault) ->
            assertThatThrownBy(fault)
                .isInstanceOf(InvalidMarketException.class)
                .hasMessageContaining(message));
  }

  /** Takes 10 MW, which it can stop in its first slot only. */
  private record Pump(boolean asks, boolean limits) implements Resource<Double> {
    @Override
    public String id() {
      return "pump";
    }

    @Override
    public List<ReserveOffer> reserveOffers() {
      return List.of(ReserveOffer.of(SPIN));
    }

    @Override
    public Function<Solution, Double> formulate(ResourceModel model) {
      model.inject(0, Expression.of(-10));
      if (asks) {
        model.between(
            "stoppable",
            0,
            0,
            model.reserveMw(ReserveProduct.Direction.UP, 0),
            limits ? 10 : POSITIVE_INFINITY);
      }
      return solution -> 0.0;
    }
  }

  @Test
  void aCustomResourceHoldsOnlyWhatItLimits() {
    Clearing clearing =
        hours(2, at(A, new Pump(true, true)), supplier(A))
            .add(need(SPIN, 30).shortfallCostPerMwh(9).build())
            .clear();
    assertSeries(clearing.aggregators().get(0).reserveMw(SPIN), 10, 0);
    ResourceVerifier.verify(new Pump(true, true), Horizon.hours(2));
    assertThatThrownBy(() -> ResourceVerifier.verify(new Pump(true, false), Horizon.hours(2)))
        .isInstanceOf(AssertionError.class)
        .hasMessageContaining("any amount of the reserve product 'spin'");
  }
}
