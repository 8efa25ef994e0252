package org.dayahead.market.internal.network;

/**
 * A line's emergency capacity in one slot, after the loss of another.
 *
 * @param factor the share of the lost line's flow that moves to it: the line outage distribution
 *     factor
 */
public record OutageLimit(int line, int outage, int slot, double factor) {
  /** Returns the line's flow after the loss, from the flows by line and slot before it. */
  public double flowAfter(double[][] flows) {
    return flows[line][slot] + factor * flows[outage][slot];
  }
}
