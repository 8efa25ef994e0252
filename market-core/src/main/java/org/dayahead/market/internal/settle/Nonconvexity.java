package org.dayahead.market.internal.settle;

import java.util.OptionalDouble;
import org.dayahead.market.Clearing;
import org.dayahead.market.ClearingOptions;
import org.dayahead.market.PricingScheme;
import org.dayahead.market.internal.dispatch.ScenarioDispatch;

/** What a result says of its integer decisions, for the market as a whole. */
public record Nonconvexity(
    boolean reachedTimeLimit,
    OptionalDouble hullCost,
    double hullGap,
    double networkRentShortfall,
    double requirementRentShortfall) {
  /** Returns that of a convex market, which is its own hull. */
  static Nonconvexity none(ClearingOptions options, double lowerBound) {
    return new Nonconvexity(
        false,
        options.pricing() == PricingScheme.CONVEX_HULL
            ? OptionalDouble.of(lowerBound)
            : OptionalDouble.empty(),
        0,
        0,
        0);
  }

  /**
   * Returns whether a result's prices are those of a hull that differs from its market, and so need
   * not support its schedules.
   */
  public static boolean hasHullPrices(Clearing clearing) {
    return clearing.hullCost().isPresent() && ScenarioDispatch.hasIntegers(clearing);
  }
}
