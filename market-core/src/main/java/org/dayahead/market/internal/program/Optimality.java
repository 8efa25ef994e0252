package org.dayahead.market.internal.program;

import java.util.Optional;
import org.dayahead.market.internal.text.Text;
import org.dayahead.market.solver.LinearProgram;

/**
 * Checks a solver's claim of an optimum by arithmetic: the values are feasible, and the duals leave
 * no gap.
 */
public final class Optimality {
  private Optimality() {}

  /** Returns what is wrong with an optimal result, if anything. */
  public static Optional<String> fault(Solved solved) {
    LinearProgram program = solved.program();
    boolean hasDuals = !program.hasIntegers();
    double[] reduced = hasDuals ? solved.reducedCosts() : new double[program.variables()];
    double[] values = solved.values();
    double gap = 0;
    double costSize = 1;
    for (int column = 0; column < program.variables(); column++) {
      double value = values[column];
      double lower = program.lower(column);
      double upper = program.upper(column);
      // Most variables rest exactly on the bound that their reduced cost points to.
      if (value != (reduced[column] > 0 ? lower : upper) || Double.isInfinite(value)) {
        if (!isWithin(value, lower, upper, Math.abs(value))) {
          return Optional.of("variable " + column + " is " + value + ", outside its bounds");
        }
        gap += slackness(reduced[column], value, lower, upper);
      }
      costSize += Math.abs(program.cost(column) * value);
    }
    for (int row = 0; row < program.rows(); row++) {
      double activity = 0;
      double size = 0;
      for (int term = program.rowStart(row); term < program.rowStart(row + 1); term++) {
        double part = program.termCoefficient(term) * values[program.termVariable(term)];
        activity += part;
        size += Math.abs(part);
      }
      if (!isWithin(activity, program.rowLower(row), program.rowUpper(row), size)) {
        return Optional.of("row " + row + " is " + activity + ", outside its bounds");
      }
      gap +=
          hasDuals
              ? slackness(solved.dual(row), activity, program.rowLower(row), program.rowUpper(row))
              : 0;
    }
    return gap <= Tolerances.ACCEPTED * costSize
        ? Optional.empty()
        : Optional.of(
            "its duals leave a relative duality gap of " + Text.number(gap / costSize, 3));
  }

  private static boolean isWithin(double value, double lower, double upper, double size) {
    double tolerance = Tolerances.ACCEPTED * (1 + size);
    return Double.isFinite(value) && value >= lower - tolerance && value <= upper + tolerance;
  }

  /**
   * Returns a dual times the distance to the bound that it prices. A far or missing bound counts as
   * one step away.
   */
  private static double slackness(double dual, double value, double lower, double upper) {
    double distance = Math.max(0, dual > 0 ? value - lower : upper - value);
    return Math.abs(dual) * Math.min(distance, 1 + Math.abs(value));
  }
}
