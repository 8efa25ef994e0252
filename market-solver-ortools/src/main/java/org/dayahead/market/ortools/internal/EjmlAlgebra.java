package org.dayahead.market.ortools.internal;

import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.dayahead.market.internal.network.SparseAlgebra;
import org.dayahead.market.internal.program.Terms;
import org.ejml.data.DMatrixRMaj;
import org.ejml.data.DMatrixSparseCSC;
import org.ejml.interfaces.linsol.LinearSolverSparse;
import org.ejml.sparse.FillReducing;
import org.ejml.sparse.csc.factory.LinearSolverFactory_DSCC;

/** Sparse Cholesky factorisation by EJML. */
public final class EjmlAlgebra implements SparseAlgebra {
  /** Called by {@link java.util.ServiceLoader}. */
  public EjmlAlgebra() {}

  @Override
  public Optional<UnaryOperator<double[]>> factorise(List<Terms> rows) {
    int size = rows.size();
    DMatrixSparseCSC matrix = new DMatrixSparseCSC(size, size, 4 * size);
    for (int column = 0; column < size; column++) {
      Terms terms = rows.get(column);
      for (int term = 0; term < terms.size(); term++) {
        matrix.set(
            terms.column(term),
            column,
            matrix.get(terms.column(term), column) + terms.coefficient(term));
      }
    }
    LinearSolverSparse<DMatrixSparseCSC, DMatrixRMaj> solver =
        LinearSolverFactory_DSCC.cholesky(FillReducing.NONE);
    if (!solver.setA(matrix)) {
      return Optional.empty();
    }
    return Optional.of(
        rightSide -> {
          DMatrixRMaj solution = new DMatrixRMaj(size, 1);
          solver.solve(DMatrixRMaj.wrap(size, 1, rightSide), solution);
          return solution.getData();
        });
  }
}
