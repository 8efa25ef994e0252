package org.dayahead.market;

/**
 * How the optimum is found. The methods agree on the social cost within 1e-6. Later releases may
 * add some.
 */
public enum ClearingMethod {
  /**
   * Chooses for each aggregator and the network, by their size, between writing them out and
   * decomposing.
   */
  AUTOMATIC,
  /** Writes every scenario and every line into one linear program. */
  SINGLE_LP,
  /** Decomposes wherever it can, however small the market. */
  DECOMPOSITION
}
