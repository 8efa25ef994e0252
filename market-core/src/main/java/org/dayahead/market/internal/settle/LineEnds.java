package org.dayahead.market.internal.settle;

import org.dayahead.market.Clearing;
import org.dayahead.market.Line;
import org.dayahead.market.Series;

/**
 * The power that a line gives to the bus at each of its ends in a result; what it takes is
 * negative.
 */
public record LineEnds(Series atFromMw, Series atToMw) {
  /** Splits a line's loss between its directions: they differ by the loss share of the net flow. */
  public static LineEnds of(Clearing clearing, Line line) {
    Series flow = clearing.flowMw(line);
    if (line.lossShare() == 0) {
      return new LineEnds(flow.times(-1), flow);
    }
    Series forwardLoss = clearing.lossMw(line).plus(flow.times(line.lossShare())).times(0.5);
    Series backwardLoss = clearing.lossMw(line).plus(forwardLoss.times(-1));
    return new LineEnds(flow.plus(backwardLoss).times(-1), flow.plus(forwardLoss.times(-1)));
  }

  /**
   * Returns what a line's flow costs in each slot, per hour. Its loss tells how much it sends both
   * ways.
   */
  public static Series costPerHour(Clearing clearing, Line line) {
    return (line.lossShare() > 0
            ? clearing.lossMw(line).times(1 / line.lossShare())
            : clearing.flowMw(line).map(mw -> line.hasLinearLoss() ? mw : Math.abs(mw)))
        .times(line.costPerMwh());
  }
}
