package org.dayahead.market.internal.engine;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.dayahead.market.internal.program.Terms;
import org.dayahead.market.solver.LinearProgram;

/**
 * More demand, and optional supply, for a program. Each is placed by the rows that a unit of demand
 * moves.
 */
final class DemandChange {
  private final double[] rowShift;
  private final List<Supply> supplies = new ArrayList<>();

  private record Supply(Terms rows, double lower, double upper, double cost) {}

  DemandChange(int rows) {
    rowShift = new double[rows];
  }

  void add(Terms rows, double amount) {
    for (int term = 0; term < rows.size(); term++) {
      rowShift[rows.column(term)] += amount * rows.coefficient(term);
    }
  }

  void addSupply(Terms rows, double lower, double upper, double cost) {
    supplies.add(new Supply(rows, lower, upper, cost));
  }

  double largestShift() {
    return Arrays.stream(rowShift).map(Math::abs).max().orElse(0);
  }

  LinearProgram appliedTo(LinearProgram program) {
    LinearProgram.Builder changed =
        supplies.isEmpty() ? program.toBuilder() : withSupplies(program);
    for (int row = 0; row < program.rows(); row++) {
      if (rowShift[row] != 0) {
        changed.setRowBounds(
            row, program.rowLower(row) + rowShift[row], program.rowUpper(row) + rowShift[row]);
      }
    }
    return changed.build();
  }

  /** Writes the program again, since a builder takes terms only in its latest row. */
  private LinearProgram.Builder withSupplies(LinearProgram program) {
    LinearProgram.Builder wider = LinearProgram.builder();
    for (int column = 0; column < program.variables(); column++) {
      wider.addVariable(program.lower(column), program.upper(column), program.cost(column));
    }
    Terms[] supplyOfRow = Terms.array(program.rows());
    for (Supply supply : supplies) {
      int column = wider.addVariable(supply.lower(), supply.upper(), supply.cost());
      for (int term = 0; term < supply.rows().size(); term++) {
        supplyOfRow[supply.rows().column(term)].add(column, supply.rows().coefficient(term));
      }
    }
    for (int row = 0; row < program.rows(); row++) {
      wider.addRow(program.rowLower(row), program.rowUpper(row));
      Terms.copyRow(program, row, wider, 0);
      supplyOfRow[row].addToRow(wider, 0, 1);
    }
    return wider;
  }
}
