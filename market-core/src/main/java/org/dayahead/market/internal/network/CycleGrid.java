package org.dayahead.market.internal.network;

import org.dayahead.market.internal.model.Units;
import org.dayahead.market.internal.program.Names;
import org.dayahead.market.internal.program.Program;
import org.dayahead.market.internal.program.Solved;
import org.dayahead.market.internal.program.Terms;
import org.dayahead.market.solver.LinearProgram;

/**
 * Writes out the whole network: a column for each flow, a balance for each bus, and Kirchhoff's
 * voltage law around each cycle. It needs no voltage angles, so any reactance will do, zero too.
 */
public final class CycleGrid extends Grid {
  private final int firstBalanceRow;
  private final int firstCycleRow;

  public CycleGrid(Topology topology, Program program, Injections given, Units units) {
    super(topology, program, given, units);
    for (int line = 0; line < firstFlowColumn.length; line++) {
      if (topology.isOpen(line)) {
        addFlowColumns(line);
      }
    }
    LinearProgram.Builder linear = program.linear();
    firstBalanceRow = linear.rows();
    for (Terms[] bus : injections) {
      for (Terms injection : bus) {
        linear.addRow(-injection.constant(), -injection.constant());
        injection.addToRow(linear, 0, 1);
      }
    }
    firstCycleRow = linear.rows();
    for (int chord : topology.chords()) {
      Terms law = topology.voltageLaw(chord);
      double target = -law.constant() / units.powerMw();
      for (int slot = 0; slot < slots; slot++) {
        linear.addRow(target, target);
        for (int term = 0; term < law.size(); term++) {
          linear.addTerm(firstFlowColumn[law.column(term)] + slot, law.coefficient(term));
        }
      }
    }
  }

  int flowColumn(int line, int slot) {
    return firstFlowColumn[line] + slot;
  }

  int balanceRow(int bus, int slot) {
    return firstBalanceRow + bus * slots + slot;
  }

  /** Names its columns and rows. */
  public void name(Names columns, Names rows) {
    for (int slot = 0; slot < slots; slot++) {
      for (int line = 0; line < firstFlowColumn.length; line++) {
        if (topology.isOpen(line)) {
          columns.put(
              flowColumn(line, slot), topology.lines().get(line).id(), "flowMw", Names.slot(slot));
        }
        if (firstBackwardColumn[line] != NO_COLUMN) {
          columns.put(
              firstBackwardColumn[line] + slot,
              topology.lines().get(line).id(),
              "backwardFlowMw",
              Names.slot(slot));
        }
      }
      for (int bus = 0; bus < injections.length; bus++) {
        rows.put(
            balanceRow(bus, slot), topology.buses().get(bus).id(), "balance", Names.slot(slot));
      }
      for (int cycle = 0; cycle < topology.chords().size(); cycle++) {
        rows.put(
            firstCycleRow + cycle * slots + slot,
            topology.lines().get(topology.chords().get(cycle)).id(),
            "voltageLaw",
            Names.slot(slot));
      }
    }
  }

  @Override
  public boolean addBrokenLimits(Solved solved) {
    return false;
  }

  @Override
  public boolean addReachedLimits(Solved solved) {
    return false;
  }

  @Override
  public Terms demand(int bus, int slot) {
    Terms rows = new Terms();
    rows.add(balanceRow(bus, slot), 1);
    return rows;
  }
}
