package org.dayahead.market.internal.model;

import static java.lang.Double.NEGATIVE_INFINITY;

import org.dayahead.market.internal.program.Solved;
import org.dayahead.market.internal.program.Terms;
import org.dayahead.market.solver.LinearProgram;

/** A scenario's program inside a larger one. */
public record Block(ScenarioProgram scenario, int firstColumn, int firstRow) {
  /**
   * Starts the row "the resources' power in this slot, plus what the caller adds, equals {@code
   * target}".
   */
  public int addBalanceRow(LinearProgram.Builder program, int slot, double target) {
    Terms injection = scenario.injections().get(slot);
    int row = program.addRow(target - injection.constant(), target - injection.constant());
    injection.addToRow(program, firstColumn, 1);
    return row;
  }

  /** Starts the row "the scenario's cost, plus what the caller adds, is at most {@code limit}". */
  public int addCostRow(LinearProgram.Builder program, double limit) {
    LinearProgram linear = scenario.linear();
    int row = program.addRow(NEGATIVE_INFINITY, limit - linear.offset());
    for (int column = 0; column < linear.variables(); column++) {
      program.addTerm(firstColumn + column, linear.cost(column));
    }
    return row;
  }

  public double[] values(Solved solved) {
    return solved.values(firstColumn, scenario.linear().variables());
  }
}
