package org.dayahead.market.internal.model;

import static java.lang.Double.NEGATIVE_INFINITY;

import org.dayahead.market.internal.program.Names;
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

  /** Names the resources' columns and rows. */
  public void name(String scenarioName, Names columns, Names rows) {
    for (Placement placement : scenario.placements()) {
      Formulation formulation = placement.formulation();
      String id = formulation.resource().id();
      for (int variable = 0; variable < formulation.linear().variables(); variable++) {
        int[] pieces = placement.columns(variable);
        for (int piece = 0; piece < pieces.length; piece++) {
          columns.put(
              firstColumn + pieces[piece],
              id,
              formulation.variableLabels().name(variable),
              scenarioName,
              slotName(formulation.variableLabels().slot(variable)),
              pieces.length > 1 ? "piece" + piece : "");
        }
      }
      for (int row = 0; row < formulation.linear().rows(); row++) {
        rows.put(
            firstRow + placement.row(row),
            id,
            formulation.rowLabels().name(row),
            scenarioName,
            slotName(formulation.rowLabels().slot(row)));
      }
    }
  }

  private static String slotName(int slot) {
    return slot == Labels.NO_SLOT ? "" : Names.slot(slot);
  }

  public double[] values(Solved solved) {
    return solved.values(firstColumn, scenario.linear().variables());
  }
}
