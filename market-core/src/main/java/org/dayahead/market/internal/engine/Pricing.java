package org.dayahead.market.internal.engine;

import com.google.common.collect.ImmutableMap;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.dayahead.market.Bus;
import org.dayahead.market.PriceRule;
import org.dayahead.market.Series;
import org.dayahead.market.internal.network.Grid;
import org.dayahead.market.internal.network.Topology;
import org.dayahead.market.internal.program.Solved;

/** The prices that a rule chose, with the matching worth of each line's limit. */
record Pricing(Map<Bus, Series> prices, Map<String, Series> limitValues, List<String> warnings) {
  /** Scaled prices by bus and duals of limits by line, each by slot. */
  static final class Duals {
    private final double[][] prices;
    private final double[][] limits;

    private Duals(double[][] prices, double[][] limits) {
      this.prices = prices;
      this.limits = limits;
    }

    static Duals of(Grid grid, Solved solved) {
      return new Duals(grid.prices(solved), grid.limitDuals(solved));
    }

    /** The valid duals are a convex set, so the mean of two is valid. */
    Duals midwayTo(Duals other) {
      return new Duals(mean(prices, other.prices), mean(limits, other.limits));
    }

    private static double[][] mean(double[][] first, double[][] second) {
      double[][] mean = new double[first.length][];
      Arrays.setAll(
          mean,
          index -> Series.of(first[index]).plus(Series.of(second[index])).times(0.5).toArray());
      return mean;
    }
  }

  static Pricing of(MarketSolve solve, PriceRule rule) {
    if (rule == PriceRule.AS_SOLVED) {
      return inUserUnits(solve, Duals.of(solve.grid(), solve.optimum()), List.of());
    }
    ExtremePrices extremes = new ExtremePrices(solve);
    Duals duals =
        switch (rule) {
          case LOWEST -> extremes.towards(-1);
          case HIGHEST -> extremes.towards(1);
          default -> extremes.towards(-1).midwayTo(extremes.towards(1));
        };
    return inUserUnits(solve, duals, extremes.warnings());
  }

  private static Pricing inUserUnits(MarketSolve solve, Duals duals, List<String> warnings) {
    Topology topology = solve.grid().topology();
    double perMwh = solve.units().pricePerMwh(solve.market().horizon());
    ImmutableMap.Builder<Bus, Series> prices = ImmutableMap.builder();
    for (int bus = 0; bus < duals.prices.length; bus++) {
      if (topology.isReached(bus)) {
        prices.put(topology.buses().get(bus), Series.of(duals.prices[bus]).times(perMwh));
      }
    }
    Map<String, Series> limitValues = new HashMap<>();
    for (int line = 0; line < duals.limits.length; line++) {
      limitValues.put(
          topology.lines().get(line).id(),
          Series.of(duals.limits[line]).map(dual -> Math.abs(dual) * perMwh));
    }
    return new Pricing(prices.buildOrThrow(), limitValues, warnings);
  }
}
