package org.dayahead.market;

/**
 * The prices per MWh at which one bus and slot clears, when the other prices are free to follow.
 */
public interface PriceRange {
  /** Returns what one MWh less demand would save, or minus infinity if demand cannot fall. */
  double lowest();

  /** Returns what one MWh more demand would cost, or infinity if demand cannot rise. */
  double highest();
}
