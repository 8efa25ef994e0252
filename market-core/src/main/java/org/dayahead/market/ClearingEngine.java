package org.dayahead.market;

/**
 * Clears a market.
 *
 * @deprecated Nothing uses it. Call {@link Market#clear(ClearingOptions)}.
 */
@Deprecated
public interface ClearingEngine {
  /** See {@link Market#clear(ClearingOptions)}. */
  Clearing clear(Market market, ClearingOptions options);
}
