package org.dayahead.market;

/**
 * The door from a market to the code that clears it. {@link Market#clear} finds the library's
 * engine through it, so that the description does not depend on the engine. Applications have no
 * use for it.
 */
public interface ClearingEngine {
  /** See {@link Market#clear(ClearingOptions)}. */
  Clearing clear(Market market, ClearingOptions options);
}
