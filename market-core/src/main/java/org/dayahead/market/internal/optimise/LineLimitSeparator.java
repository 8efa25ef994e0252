package org.dayahead.market.internal.optimise;

import org.dayahead.market.internal.network.Grid;

/** Adds the line limits that a grid has left out. */
record LineLimitSeparator(Grid grid) implements Separator {
  @Override
  public Tier tier() {
    return Tier.LINE_LIMITS;
  }

  @Override
  public boolean addRows(double[] point) {
    return grid.addBrokenLimits(point);
  }

  /**
   * The limits that an optimum meets are added before any step from it, and a short enough step
   * reaches no other.
   */
  @Override
  public boolean mayRuleOut(double[] direction) {
    return false;
  }
}
