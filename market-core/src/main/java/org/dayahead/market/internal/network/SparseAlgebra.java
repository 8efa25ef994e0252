package org.dayahead.market.internal.network;

import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.dayahead.market.internal.program.Terms;

/**
 * Solves sparse equations. The solver module provides it through {@link java.util.ServiceLoader},
 * which keeps the algebra library out of core. Without it every network is written out.
 */
public interface SparseAlgebra {
  /**
   * Returns what solves a symmetric matrix for any right-hand side, or nothing unless it is
   * positive definite.
   */
  Optional<UnaryOperator<double[]>> factorise(List<Terms> rows);
}
