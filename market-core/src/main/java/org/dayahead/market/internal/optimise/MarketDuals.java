package org.dayahead.market.internal.optimise;

import org.dayahead.market.internal.network.GridDuals;

/**
 * One valid set of all prices, scaled.
 *
 * @param requirements by requirement and slot
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record MarketDuals(GridDuals grid, double[][] requirements, double allowance) {
  /** See {@link GridDuals#midwayTo}. */
  public MarketDuals midwayTo(MarketDuals later) {
    return new MarketDuals(
        grid.midwayTo(later.grid),
        GridDuals.mean(requirements, later.requirements),
        (allowance + later.allowance) / 2);
  }
}
