package org.dayahead.market.internal.network;

import static java.lang.Double.NEGATIVE_INFINITY;
import static java.lang.Double.POSITIVE_INFINITY;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import org.dayahead.market.internal.model.Units;
import org.dayahead.market.internal.program.Program;
import org.dayahead.market.internal.program.Solved;
import org.dayahead.market.internal.program.Terms;
import org.dayahead.market.internal.program.Tolerances;
import org.dayahead.market.solver.LinearProgram;

/**
 * Balances each island as a whole, and adds a line's limit in a slot, as a row of shift factors,
 * only once a solution breaks it. In a real grid few limits ever bind.
 */
final class ShiftFactorGrid extends Grid {
  private static final int MOST_ADDED_A_SLOT = Integer.getInteger("lines", 20);
  private static final double NEGLIGIBLE_FACTOR = 1e-11;
  private static final double REACHED = 1e-7;

  private final PowerFlow powerFlow;
  private final int firstBalanceRow;
  private final double[] lowest;
  private final double[] highest;
  private final double[] flowsOfPhaseShifts;
  private final double[][] factorsOfLine;
  private final List<Map<Integer, Integer>> rowOfLineBySlot = new ArrayList<>();

  ShiftFactorGrid(
      Topology topology, Program program, Injections given, Units units, PowerFlow powerFlow) {
    super(topology, program, given, units);
    this.powerFlow = powerFlow;
    int lines = firstFlowColumn.length;
    lowest = new double[lines];
    highest = new double[lines];
    factorsOfLine = new double[lines][];
    for (int line = 0; line < lines; line++) {
      boolean passive = topology.obeysKirchhoff(line);
      lowest[line] =
          passive ? topology.lines().get(line).lowestFlowMw() / units.powerMw() : NEGATIVE_INFINITY;
      highest[line] =
          passive
              ? topology.lines().get(line).highestFlowMw() / units.powerMw()
              : POSITIVE_INFINITY;
      if (topology.isOpen(line) && !passive) {
        addFlowColumns(line);
      }
    }
    flowsOfPhaseShifts = powerFlow.flows(new double[injections.length]);
    firstBalanceRow = program.linear().rows();
    for (int slot = 0; slot < slots; slot++) {
      rowOfLineBySlot.add(new LinkedHashMap<>());
      Terms[] islands = Terms.array(topology.islands());
      for (int bus = 0; bus < injections.length; bus++) {
        islands[topology.island(bus)].addAll(injections[bus][slot], 0);
      }
      for (Terms island : islands) {
        program.linear().addRow(-island.constant(), -island.constant());
        island.addToRow(program.linear(), 0, 1);
      }
    }
  }

  @Override
  public boolean addBrokenLimits(Solved solved) {
    return addLimits(solved, Tolerances.ZERO, MOST_ADDED_A_SLOT);
  }

  @Override
  public boolean addReachedLimits(Solved solved) {
    return addLimits(solved, -REACHED, Integer.MAX_VALUE);
  }

  private boolean addLimits(Solved solved, double beyond, int most) {
    int rows = program.linear().rows();
    for (int slot = 0; slot < slots; slot++) {
      double[] flows = passiveFlows(solved, slot);
      double[] overload = new double[flows.length];
      List<Integer> broken = new ArrayList<>();
      for (int line = 0; line < flows.length; line++) {
        double excess = Math.max(flows[line] - highest[line], lowest[line] - flows[line]);
        if (excess > beyond && !rowOfLineBySlot.get(slot).containsKey(line)) {
          overload[line] = excess / (Math.abs(flows[line]) + Tolerances.ZERO);
          broken.add(line);
        }
      }
      broken.sort(Comparator.comparingDouble(line -> -overload[line]));
      for (int line : broken.subList(0, Math.min(most, broken.size()))) {
        addLimit(line, slot);
      }
    }
    return program.linear().rows() > rows;
  }

  private void addLimit(int line, int slot) {
    if (factorsOfLine[line] == null) {
      factorsOfLine[line] =
          Arrays.stream(powerFlow.shiftFactors(line))
              .map(factor -> Math.abs(factor) > NEGLIGIBLE_FACTOR ? factor : 0)
              .toArray();
    }
    LinearProgram.Builder linear = program.linear();
    int row = linear.addRow(0, 0);
    double fixedFlow = flowsOfPhaseShifts[line];
    for (int bus = 0; bus < injections.length; bus++) {
      fixedFlow += factorsOfLine[line][bus] * injections[bus][slot].constant();
      injections[bus][slot].addToRow(linear, 0, factorsOfLine[line][bus]);
    }
    linear.setRowBounds(row, lowest[line] - fixedFlow, highest[line] - fixedFlow);
    rowOfLineBySlot.get(slot).put(line, row);
  }

  private double[] passiveFlows(Solved solved, int slot) {
    IntToDoubleFunction point = solved::value;
    double[] injected = new double[injections.length];
    for (int bus = 0; bus < injected.length; bus++) {
      injected[bus] = injections[bus][slot].valueAt(point);
    }
    return powerFlow.flows(injected);
  }

  @Override
  public Terms demand(int bus, int slot) {
    Terms rows = new Terms();
    rows.add(firstBalanceRow + slot * topology.islands() + topology.island(bus), 1);
    rowOfLineBySlot.get(slot).forEach((line, row) -> rows.add(row, factorsOfLine[line][bus]));
    return rows;
  }

  @Override
  public double[][] flows(Solved solved) {
    double[][] flows = super.flows(solved);
    for (int slot = 0; slot < slots; slot++) {
      double[] passive = passiveFlows(solved, slot);
      for (int line = 0; line < passive.length; line++) {
        flows[line][slot] += passive[line];
      }
    }
    return flows;
  }

  @Override
  public double[][] limitDuals(Solved solved) {
    double[][] duals = super.limitDuals(solved);
    for (int slot = 0; slot < slots; slot++) {
      for (Map.Entry<Integer, Integer> limit : rowOfLineBySlot.get(slot).entrySet()) {
        duals[limit.getKey()][slot] = solved.dual(limit.getValue());
      }
    }
    return duals;
  }
}
