package org.dayahead.market.internal.price;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import java.util.List;
import java.util.Map;
import org.dayahead.market.Bus;
import org.dayahead.market.PriceRule;
import org.dayahead.market.Series;
import org.dayahead.market.internal.compile.MarketModel;
import org.dayahead.market.internal.compile.Topology;
import org.dayahead.market.internal.compile.Units;
import org.dayahead.market.internal.network.GridDuals;
import org.dayahead.market.internal.optimise.Outcome;
import org.dayahead.market.internal.run.Run;

/**
 * The stage that prices an optimum, and what it gives: the prices that a rule chose, with the
 * matching worth of each line's limit.
 *
 * @param duals the same prices scaled, with their proof
 */
public record Pricing(
    Map<Bus, Series> prices,
    Map<String, Series> limitValues,
    List<String> warnings,
    GridDuals duals) {
  public static Pricing of(MarketModel model, Outcome.Optimum optimum, PriceRule rule, Run run) {
    if (rule == PriceRule.AS_SOLVED) {
      return inUserUnits(model, optimum.duals(), List.of());
    }
    try (PriceSet valid = new PriceSet(model, optimum.plan(), optimum.workingSets(), run)) {
      ExtremePrices extremes = new ExtremePrices(model.topology(), valid);
      GridDuals duals =
          switch (rule) {
            case LOWEST -> extremes.towards(-1);
            case HIGHEST -> extremes.towards(1);
            default -> extremes.towards(-1).midwayTo(extremes.towards(1));
          };
      return inUserUnits(model, duals, extremes.warnings());
    }
  }

  private static Pricing inUserUnits(MarketModel model, GridDuals duals, List<String> warnings) {
    Topology topology = model.topology();
    ImmutableMap.Builder<Bus, Series> prices = ImmutableMap.builder();
    for (int bus = 0; bus < duals.prices().length; bus++) {
      if (topology.isReached(bus)) {
        prices.put(
            topology.buses().get(bus), Units.series(duals.prices()[bus], model.pricePerMwh()));
      }
    }
    Map<String, Series> limitValues = Maps.newHashMapWithExpectedSize(duals.limits().length);
    for (int line = 0; line < duals.limits().length; line++) {
      limitValues.put(
          topology.lines().get(line).id(),
          Units.series(duals.limits()[line], model.pricePerMwh()).map(Math::abs));
    }
    return new Pricing(prices.buildOrThrow(), limitValues, warnings, duals);
  }
}
