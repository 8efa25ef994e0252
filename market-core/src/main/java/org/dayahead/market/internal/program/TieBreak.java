package org.dayahead.market.internal.program;

import static java.lang.Double.NEGATIVE_INFINITY;
import static java.lang.Double.POSITIVE_INFINITY;

import java.util.Optional;
import java.util.function.Supplier;
import org.dayahead.market.SolverException;
import org.dayahead.market.solver.LinearProgram;
import org.slf4j.LoggerFactory;

/**
 * Moves to an equally cheap solution in which paired columns, such as charging and discharging, do
 * not overlap.
 */
public final class TieBreak {
  private TieBreak() {}

  /**
   * Turns a program into the search for such a solution, and returns the best found, if any.
   *
   * @param optimum the program's optimum
   * @param solver solves the program as it then stands
   */
  public static Optional<Solved> avoidOverlaps(
      Program program, Solved optimum, Supplier<Solved> solver) {
    try {
      return search(program, optimum, solver);
    } catch (SolverException failure) {
      // The optimum at hand is valid, and its overlaps get a warning.
      LoggerFactory.getLogger(TieBreak.class).debug("The tie-break failed", failure);
      return Optional.empty();
    }
  }

  private static Optional<Solved> search(Program program, Solved optimum, Supplier<Solved> solver) {
    restrictToOptima(program, optimum);
    LinearProgram.Builder linear = program.linear().clearObjective();
    for (Program.Pair pair : program.pairs()) {
      linear.setCost(pair.first(), 1).setCost(pair.second(), 1);
    }
    Solved best = solver.get();
    if (!best.isOptimal()) {
      return Optional.empty();
    }
    // The least throughput may still overlap, so also try ruling out the smaller side of each
    // overlap.
    while (ruleOutSmallerSides(program, best)) {
      Solved next = solver.get();
      if (!next.isOptimal()) {
        break;
      }
      best = next;
    }
    return Optional.of(best);
  }

  private static boolean ruleOutSmallerSides(Program program, Solved solved) {
    boolean any = false;
    for (Program.Pair pair : program.pairs()) {
      int smaller =
          solved.value(pair.first()) < solved.value(pair.second()) ? pair.first() : pair.second();
      if (pair.overlapsAt(solved::value)
          && solved.program().lower(smaller) == 0
          && solved.program().upper(smaller) > 0) {
        program.linear().setBounds(smaller, 0, 0);
        any = true;
      }
    }
    return any;
  }

  /**
   * By complementary slackness, the optima are the feasible points that keep every priced bound.
   */
  private static void restrictToOptima(Program program, Solved optimum) {
    LinearProgram solved = optimum.program();
    LinearProgram.Builder linear = program.linear();
    double[] reduced = optimum.reducedCosts();
    for (int column = 0; column < linear.variables(); column++) {
      double bound = reduced[column] > 0 ? solved.lower(column) : solved.upper(column);
      if (reduced[column] != 0 && Double.isFinite(bound)) {
        linear.setBounds(column, bound, bound);
      }
    }
    for (int row = 0; row < linear.rows(); row++) {
      double bound = optimum.dual(row) > 0 ? solved.rowLower(row) : solved.rowUpper(row);
      if (Math.abs(optimum.dual(row)) > Tolerances.ZERO && Double.isFinite(bound)) {
        linear.setRowBounds(row, bound, bound);
      }
    }
    // A strictly convex cost has one optimum.
    for (Program.Square square : program.squares()) {
      linear.setBounds(square.base(), optimum.value(square.base()), optimum.value(square.base()));
      linear.setBounds(square.square(), NEGATIVE_INFINITY, POSITIVE_INFINITY);
    }
  }
}
