package org.dayahead.market.internal.optimise;

import org.dayahead.market.internal.compile.ScenarioProgram;
import org.dayahead.market.internal.program.Columns;
import org.dayahead.market.internal.program.Rows;
import org.dayahead.market.internal.program.Tolerances;

/**
 * A scenario inside the market's program.
 *
 * @param columns the resources' own
 * @param rows the resources' own
 * @param deliveries one for each firm quantity
 * @param riskColumns what the risk measure has added: the excess over a threshold, or each
 *     delivery's shortfall and surplus
 * @param riskRows the row that bounds its cost, if there is one
 */
public record ScenarioBlock(
    ScenarioProgram scenario,
    Columns columns,
    Rows rows,
    Rows deliveries,
    Columns riskColumns,
    Rows riskRows) {
  /** Returns whether delivering in it, or its cost, has a price. */
  boolean binds(double[] duals) {
    for (int row = deliveries.first();
        row < Math.min(duals.length, deliveries.first() + deliveries.count() + riskRows.count());
        row++) {
      if (Math.abs(duals[row]) > Tolerances.ZERO) {
        return true;
      }
    }
    return false;
  }
}
