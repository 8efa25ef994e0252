package org.dayahead.market.ortools;

import static java.lang.Double.NEGATIVE_INFINITY;
import static java.lang.Double.POSITIVE_INFINITY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.dayahead.market.ortools.Markets.A;
import static org.dayahead.market.ortools.Markets.B;
import static org.dayahead.market.ortools.Markets.CLOSE;
import static org.dayahead.market.ortools.Markets.assertAudited;
import static org.dayahead.market.ortools.Markets.assertSeries;
import static org.dayahead.market.ortools.Markets.at;
import static org.dayahead.market.ortools.Markets.by;
import static org.dayahead.market.ortools.Markets.hours;
import static org.dayahead.market.ortools.Markets.load;
import static org.dayahead.market.ortools.Markets.plant;
import static org.dayahead.market.ortools.Markets.pv;
import static org.dayahead.market.ortools.Markets.supplier;

import java.util.List;
import org.dayahead.market.Aggregator;
import org.dayahead.market.Clearing;
import org.dayahead.market.ClearingMethod;
import org.dayahead.market.ClearingOptions;
import org.dayahead.market.Line;
import org.dayahead.market.Load;
import org.dayahead.market.Market;
import org.dayahead.market.PriceRange;
import org.dayahead.market.PriceRule;
import org.dayahead.market.Series;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class PricesTest {
  private static ClearingOptions rule(PriceRule rule) {
    return ClearingOptions.builder().priceRule(rule).build();
  }

  private static void assertRange(PriceRange range, double lowest, double highest) {
    assertThat(new double[] {range.lowest(), range.highest()})
        .containsExactly(new double[] {lowest, highest}, CLOSE);
  }

  @Test
  void rangesHaveOpenEndsAndRulesTakeTheOther() {
    Market market = hours(4, supplier(A), at(A, load(0, 50, 100, 200))).build();
    List<PriceRange> ranges = market.clear().priceRanges().get(A);
    assertRange(ranges.get(0), NEGATIVE_INFINITY, 10);
    assertRange(ranges.get(1), 10, 10);
    assertRange(ranges.get(2), 10, 30);
    assertRange(ranges.get(3), 30, POSITIVE_INFINITY);
    assertSeries(market.clear(rule(PriceRule.LOWEST)).price(A), 10, 10, 10, 30);
    assertSeries(market.clear(rule(PriceRule.HIGHEST)).price(A), 10, 10, 30, 30);
    Clearing midway = market.clear(rule(PriceRule.MIDWAY));
    assertSeries(midway.price(A), 10, 10, 20, 30);
    assertThat(midway.warnings())
        .singleElement()
        .asString()
        .contains("open end at bus 'a', slots 0, 3");
  }

  @Test
  void aPriceOpenAtBothEndsIsZeroUnderARule() {
    Clearing clearing =
        hours(1, at(A, load(5), Load.builder("negative").demandMw(-5).build()))
            .clear(rule(PriceRule.MIDWAY));
    assertRange(clearing.priceRange(A, 0), NEGATIVE_INFINITY, POSITIVE_INFINITY);
    assertSeries(clearing.price(A), 0);
  }

  @Test
  void rulesStayValidWherePricesMoveAgainstEachOther() {
    // The held plant fixes only the sum of the two prices, at 20; neither can pass 30.
    Market market =
        hours(
                2,
                at(
                    A,
                    plant("held", 100, 10).toBuilder().holdHours(2).build(),
                    plant("dear", 100, 30)),
                at(A, load(50, 50)))
            .build();
    assertRange(market.clear().priceRange(A, 0), -10, 30);
    assertSeries(market.clear(rule(PriceRule.MIDWAY)).price(A), 10, 10);
    assertAudited(market.clear(rule(PriceRule.LOWEST)));
    assertAudited(market.clear(rule(PriceRule.HIGHEST)));
  }

  @ParameterizedTest
  @EnumSource
  void scenariosThatTheOptimumDoesNotNeedStillWidenTheRange(ClearingMethod method) {
    // Both scenarios cost 500, in different slots. More demand in a slot costs 10 in one of them,
    // and less saves nothing in the other.
    Aggregator mixed = at(A, plant("plant", 100, 10), pv(Series.of(0, 60), Series.of(70, 0)));
    Market market = hours(2, mixed, at(A, load(50, 50))).build();
    market.clear(by(method)).priceRanges().get(A).forEach(range -> assertRange(range, 0, 10));
    assertSeries(
        market.clear(by(method).toBuilder().priceRule(PriceRule.MIDWAY).build()).price(A), 5, 5);
  }

  @ParameterizedTest
  @EnumSource
  void aRuleValuesALineToMatchItsPrices(ClearingMethod method) {
    Line tie = Line.builder("tie", A, B).capacityMw(100).reactance(0.1).build();
    Clearing clearing =
        hours(1, at(A, plant("cheap", 200, 10)), at(B, plant("dear", 100, 30), load(100)))
            .add(tie)
            .clear(by(method).toBuilder().priceRule(PriceRule.MIDWAY).build());
    assertSeries(clearing.price(B), 20);
    assertSeries(clearing.limitValuePerMwh(tie), 10);
    assertRange(clearing.priceRange(B, 0), 10, 30);
  }
}
