package org.dayahead.market.internal.network;

import java.util.ArrayList;
import java.util.List;
import org.dayahead.market.internal.compile.MarketModel;
import org.dayahead.market.internal.program.Names;
import org.dayahead.market.internal.program.ProgramBuilder;
import org.dayahead.market.internal.program.Rows;
import org.dayahead.market.internal.program.Terms;
import org.dayahead.market.internal.run.Run;
import org.dayahead.market.solver.LinearProgram;

/**
 * Writes out a column for each flow, and Kirchhoff's voltage law around each cycle. It needs no
 * voltage angles, so any reactance will do, zero too.
 */
public final class CycleGrid extends NodalGrid {
  private final List<Rows> voltageLaws = new ArrayList<>();

  CycleGrid(MarketModel model, ProgramBuilder program, Injections given, Run run) {
    super(model, program, given);
    for (int line = 0; line < forward.length; line++) {
      if (topology.isInService(line)) {
        addFlowColumns(line);
      }
    }
    addBalances(run);
    LinearProgram.Builder linear = program.linear();
    for (int chord : topology.chords()) {
      run.checkStop();
      Terms law = topology.voltageLaw(chord);
      double target = -law.constant() / units.powerMw();
      int first = linear.rows();
      for (int slot = 0; slot < slots; slot++) {
        linear.addRow(target, target);
        for (int term = 0; term < law.size(); term++) {
          linear.addTerm(forward[law.column(term)].get(slot), law.coefficient(term));
        }
      }
      voltageLaws.add(program.rowsSince(first));
    }
  }

  /** Names its columns and rows. */
  public void name(Names columns, Names rows) {
    for (int line = 0; line < forward.length; line++) {
      columns.putBySlot(
          forward[line].first(), forward[line].count(), topology.lines().get(line).id(), "flowMw");
      columns.putBySlot(
          backward[line].first(),
          backward[line].count(),
          topology.lines().get(line).id(),
          "backwardFlowMw");
    }
    for (int bus = 0; bus < balance.length; bus++) {
      rows.putBySlot(balance[bus].first(), slots, topology.buses().get(bus).id(), "balance");
    }
    for (int cycle = 0; cycle < voltageLaws.size(); cycle++) {
      rows.putBySlot(
          voltageLaws.get(cycle).first(),
          slots,
          topology.lines().get(topology.chords().get(cycle)).id(),
          "voltageLaw");
    }
    outageRows()
        .forEach(
            (limit, row) ->
                rows.put(
                    row,
                    topology.lines().get(limit.line()).id(),
                    "afterOutage",
                    topology.lines().get(limit.outage()).id(),
                    Names.slot(limit.slot())));
  }
}
