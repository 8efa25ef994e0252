package org.dayahead.market.internal.program;

import org.dayahead.market.solver.LinearProgram;
import org.dayahead.market.solver.SolverResult;

/**
 * A linear program with the solver's answer. Squares are written out, after the program's own
 * columns and rows.
 */
public record Solved(LinearProgram program, SolverResult result) {
  public boolean isOptimal() {
    return result.isOptimal();
  }

  public double value(int column) {
    return result.value(column);
  }

  public double dual(int row) {
    return result.dual(row);
  }

  public double[] values() {
    return values(0, program.variables());
  }

  public double[] values(int firstColumn, int count) {
    double[] values = new double[count];
    for (int column = 0; column < count; column++) {
      values[column] = value(firstColumn + column);
    }
    return values;
  }

  public double objective() {
    double objective = program.offset();
    for (int column = 0; column < program.variables(); column++) {
      objective += program.cost(column) * value(column);
    }
    return objective;
  }

  public double activity(int row) {
    double activity = 0;
    for (int term = program.rowStart(row); term < program.rowStart(row + 1); term++) {
      activity += program.termCoefficient(term) * value(program.termVariable(term));
    }
    return activity;
  }

  /** Returns what moving each column's bound is worth, with rounding noise set to 0. */
  public double[] reducedCosts() {
    double[] reduced = new double[program.variables()];
    double[] size = new double[program.variables()];
    for (int row = 0; row < program.rows(); row++) {
      double dual = dual(row);
      for (int term = program.rowStart(row);
          dual != 0 && term < program.rowStart(row + 1);
          term++) {
        double part = dual * program.termCoefficient(term);
        reduced[program.termVariable(term)] -= part;
        size[program.termVariable(term)] += Math.abs(part);
      }
    }
    for (int column = 0; column < reduced.length; column++) {
      reduced[column] += program.cost(column);
      if (Math.abs(reduced[column]) <= Tolerances.ZERO * (1 + size[column])) {
        reduced[column] = 0;
      }
    }
    return reduced;
  }
}
