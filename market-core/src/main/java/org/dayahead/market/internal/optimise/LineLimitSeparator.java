package org.dayahead.market.internal.optimise;

import org.dayahead.market.internal.network.Grid;
import org.dayahead.market.internal.network.Security;

/** Adds the line limits that a grid has left out, before and after outages. */
record LineLimitSeparator(Grid grid, Security security) implements Separator {
  @Override
  public Tier tier() {
    return Tier.LINE_LIMITS;
  }

  @Override
  public boolean addRows(double[] point) {
    boolean beforeOutages = grid.addBrokenLimits(point);
    return security.addBrokenLimits(point) || beforeOutages;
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
