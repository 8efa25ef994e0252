package org.dayahead.market.internal.program;

import static java.lang.Double.POSITIVE_INFINITY;

import org.dayahead.market.solver.LinearProgram;

/** Two neighbouring columns, a shortfall and a surplus, that let a row be missed at a price. */
public final class Slack {
  private Slack() {}

  /**
   * Adds the columns and returns the first, which counts as supply; the second counts as demand.
   */
  public static int add(LinearProgram.Builder program, double price) {
    int shortfall = program.addVariable(0, POSITIVE_INFINITY, price);
    program.addVariable(0, POSITIVE_INFINITY, price);
    return shortfall;
  }

  /** Adds the columns to the program's latest row and returns the first. */
  public static int addToRow(LinearProgram.Builder program, double price) {
    int shortfall = add(program, price);
    program.addTerm(shortfall, 1).addTerm(shortfall + 1, -1);
    return shortfall;
  }

  /** Returns the shortfall less the surplus. */
  public static double shortfall(Solved solved, int firstColumn) {
    return solved.value(firstColumn) - solved.value(firstColumn + 1);
  }
}
