package org.dayahead.market.internal.network;

import static java.lang.Double.NEGATIVE_INFINITY;
import static java.lang.Double.POSITIVE_INFINITY;

import java.util.Arrays;
import org.dayahead.market.internal.compile.MarketModel;
import org.dayahead.market.internal.program.Columns;
import org.dayahead.market.internal.program.ProgramBuilder;
import org.dayahead.market.internal.program.Rows;
import org.dayahead.market.internal.program.Solved;
import org.dayahead.market.internal.program.Terms;
import org.dayahead.market.internal.program.Tolerances;
import org.dayahead.market.internal.run.Run;

/**
 * Writes out a voltage angle for each bus but each island's first. A line's flow is its susceptance
 * times the difference of two angles, so it needs no column, and a row only if it has a limit. A
 * line of almost no reactance gets a column and a row for Ohm's law instead, since dividing by its
 * reactance would cost too many digits.
 */
final class AngleGrid extends NodalGrid {
  /** A reactance below this share of the typical one is almost none. */
  private static final double STIFF = 1e-3;

  private final Columns[] angles;
  private final Rows[] limits;

  /** An angle of 1 drives a flow of 1 through this reactance. */
  private final double typicalReactance;

  AngleGrid(MarketModel model, ProgramBuilder program, Injections given, Run run) {
    super(model, program, given);
    typicalReactance = topology.typicalReactance();
    angles = new Columns[injections.length];
    for (int bus = 0; bus < angles.length; bus++) {
      angles[bus] =
          topology.isRoot(bus)
              ? Columns.NONE
              : program.addColumns(slots, NEGATIVE_INFINITY, POSITIVE_INFINITY);
    }
    limits = new Rows[forward.length];
    Arrays.fill(limits, Rows.NONE);
    for (int line = 0; line < forward.length; line++) {
      run.checkStop();
      if (followsAngles(line)) {
        addByAngles(line);
      } else if (topology.isInService(line)) {
        addFlowColumns(line);
        addOhmsLaw(line);
      }
    }
    addBalances(run);
  }

  private boolean followsAngles(int line) {
    return topology.obeysKirchhoff(line)
        && Math.abs(topology.reactance(line)) >= STIFF * typicalReactance;
  }

  /** Returns a line's phase shift as an angle. */
  private double shift(int line) {
    return topology.shiftMw(line) / units.powerMw() / typicalReactance;
  }

  private double susceptance(int line) {
    return typicalReactance / topology.reactance(line);
  }

  /** Adds a factor times the angle across a line, less its shift. */
  private void addAngleAcross(int line, int slot, double factor, Terms sum) {
    if (!angles[topology.from(line)].isEmpty()) {
      sum.add(angles[topology.from(line)].get(slot), factor);
    }
    if (!angles[topology.to(line)].isEmpty()) {
      sum.add(angles[topology.to(line)].get(slot), -factor);
    }
    sum.addConstant(-factor * shift(line));
  }

  private void addByAngles(int line) {
    double susceptance = susceptance(line);
    double lowest = lowest(line);
    double highest = highest(line);
    int first = program.linear().rows();
    for (int slot = 0; slot < slots; slot++) {
      Terms flow = new Terms();
      addAngleAcross(line, slot, susceptance, flow);
      injections[topology.to(line)][slot].addAll(flow, 0);
      addAngleAcross(line, slot, -susceptance, injections[topology.from(line)][slot]);
      if (lowest > NEGATIVE_INFINITY || highest < POSITIVE_INFINITY) {
        program.linear().addRow(lowest - flow.constant(), highest - flow.constant());
        flow.addToRow(program.linear(), 0, 1);
      }
    }
    limits[line] = program.rowsSince(first);
  }

  @Override
  void addFlow(int line, int slot, double factor, Terms sum) {
    if (followsAngles(line)) {
      addAngleAcross(line, slot, factor * susceptance(line), sum);
    } else {
      super.addFlow(line, slot, factor, sum);
    }
  }

  private void addOhmsLaw(int line) {
    for (int slot = 0; topology.obeysKirchhoff(line) && slot < slots; slot++) {
      Terms law = new Terms();
      addAngleAcross(line, slot, 1, law);
      law.add(forward[line].get(slot), -topology.reactance(line) / typicalReactance);
      program.addEquation(law, 0, 0);
    }
  }

  @Override
  public double[][] flows(double[] point) {
    double[][] flows = super.flows(point);
    for (int line = 0; line < flows.length; line++) {
      if (followsAngles(line)) {
        readFlows(line, point, flows[line]);
      }
    }
    return flows;
  }

  /** A flow that differs from a limit or from 0 by the angles' rounding alone is set to it. */
  private void readFlows(int line, double[] point, double[] flows) {
    Columns from = angles[topology.from(line)];
    Columns to = angles[topology.to(line)];
    double lowest = lowest(line);
    double highest = highest(line);
    for (int slot = 0; slot < slots; slot++) {
      double flow =
          susceptance(line)
              * ((from.isEmpty() ? 0 : point[from.get(slot)])
                  - (to.isEmpty() ? 0 : point[to.get(slot)])
                  - shift(line));
      flows[slot] =
          Math.abs(flow - highest) < Tolerances.ZERO
              ? highest
              : Math.abs(flow - lowest) < Tolerances.ZERO
                  ? lowest
                  : Math.abs(flow) < Tolerances.ZERO ? 0 : flow;
    }
  }

  @Override
  double[][] limitDuals(Solved solved) {
    double[][] duals = super.limitDuals(solved);
    for (int line = 0; line < duals.length; line++) {
      for (int slot = 0; slot < limits[line].count(); slot++) {
        double dual = solved.duals()[limits[line].get(slot)];
        duals[line][slot] = Math.abs(dual) > Tolerances.ZERO ? dual : 0;
      }
    }
    return duals;
  }
}
