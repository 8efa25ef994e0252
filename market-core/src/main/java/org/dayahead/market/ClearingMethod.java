package org.dayahead.market;

/**
 * How the optimum is found. The methods agree on the social cost within 1e-6. Later releases may
 * add some.
 */
public enum ClearingMethod {
  /**
   * Chooses by the market's size and structure: the simplex for small markets and continuous sets,
   * and the interior-point method for large ones and for quadratic costs.
   */
  AUTOMATIC,
  /** Writes every scenario and every line into one linear program. */
  SINGLE_LP,
  /**
   * Uses the simplex, and adds scenarios and line limits only as they prove to matter, however
   * small the market.
   */
  DECOMPOSITION,
  /**
   * Uses the library's own interior-point method, however small the market, and the simplex if that
   * fails. Where prices are not unique it gives ones inside their range, and equally cheap
   * resources share their output.
   */
  INTERIOR_POINT
}
