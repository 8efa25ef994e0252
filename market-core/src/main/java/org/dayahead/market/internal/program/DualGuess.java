package org.dayahead.market.internal.program;

import java.util.Arrays;
import org.dayahead.market.solver.LinearProgram;
import org.dayahead.market.solver.SolverResult;

/**
 * Starts a solver from guessed duals although it takes no basis. Subtracting multiples of the
 * equations from the objective changes no optimum, but makes duals of 0, where the dual simplex
 * starts, stand for the guess. Most columns then begin at the bound where they end.
 */
final class DualGuess {
  private final LinearProgram program;
  private final double[] duals;

  DualGuess(LinearProgram program, double[] guess) {
    this.program = program;
    this.duals = Arrays.copyOf(guess, program.rows());
    for (int row = 0; row < duals.length; row++) {
      duals[row] = program.rowLower(row) == program.rowUpper(row) ? duals[row] : 0;
    }
  }

  LinearProgram shifted() {
    double[] reduced =
        new Solved(program, SolverResult.optimal(new double[0], duals)).reducedCosts();
    LinearProgram.Builder shifted = program.toBuilder();
    for (int column = 0; column < reduced.length; column++) {
      shifted.setCost(column, reduced[column]);
    }
    return shifted.build();
  }

  /** Turns a result of the shifted program into one of the original. */
  SolverResult shiftBack(SolverResult result) {
    if (!result.isOptimal()) {
      return result;
    }
    double[] whole = duals.clone();
    for (int row = 0; row < whole.length; row++) {
      whole[row] += result.dual(row);
    }
    return SolverResult.optimal(new Solved(program, result).values(), whole);
  }
}
