package org.dayahead.market;

/**
 * Chooses the prices where more than one set clears the market. Each rule gives one valid set for
 * all buses and slots together, and leaves schedules and costs as they are.
 */
public enum PriceRule {
  /**
   * The prices at which the solver stopped. They cost nothing more, but depend on the solver and
   * the order of input.
   */
  AS_SOLVED,
  /** The valid prices with the lowest sum. A price with no lower end takes its upper end. */
  LOWEST,
  /** The valid prices with the highest sum. A price with no upper end takes its lower end. */
  HIGHEST,
  /** The mean of the lowest and the highest prices. */
  MIDWAY
}
