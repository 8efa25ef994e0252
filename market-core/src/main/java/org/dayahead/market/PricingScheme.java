package org.dayahead.market;

/**
 * How a market with on/off or other integer decisions is priced. No prices may exist at which
 * everyone would choose the cleared schedule; what an aggregator forgoes is its {@link
 * AggregatorResult#uplift}. In a convex market both schemes give the same prices.
 */
public enum PricingScheme {
  /** The prices of the convex market that is left with the integer decisions fixed. */
  FIXED,

  /**
   * The prices that leave the least uplift and rent shortfall in all. They maximise the Lagrangian
   * dual, in which each aggregator takes all of its decisions by itself.
   */
  CONVEX_HULL
}
