package org.dayahead.market.internal.network;

import static java.lang.Double.NEGATIVE_INFINITY;
import static java.lang.Double.POSITIVE_INFINITY;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.dayahead.market.internal.compile.MarketModel;
import org.dayahead.market.internal.program.ProgramBuilder;
import org.dayahead.market.internal.program.Rows;
import org.dayahead.market.internal.program.Solved;
import org.dayahead.market.internal.program.Terms;
import org.dayahead.market.internal.program.Tolerances;
import org.dayahead.market.internal.run.Run;
import org.dayahead.market.solver.LinearProgram;

/**
 * Balances each island as a whole, and adds a line's limit in a slot, as a row of power transfer
 * distribution factors (PTDFs), only once a solution breaks it. In a real grid few limits ever
 * bind.
 */
final class PtdfGrid extends Grid {
  private static final int MOST_ADDED_A_SLOT = 20;
  private static final double NEGLIGIBLE_FACTOR = 1e-11;
  private static final double REACHED = 1e-7;
  private static final double ALIKE = 0.7;
  private static final double NEARLY_FULL = 0.03;
  private static final int FEW_A_SLOT = 8;

  private final PowerFlow powerFlow;
  private final Run run;
  private final Rows balances;
  private final double[] lowest;
  private final double[] highest;
  private final double[] flowsOfPhaseShifts;
  private final double[][] factorsOfLine;
  private final Map<Long, Boolean> alikeByPair = new HashMap<>();
  private final List<Map<Integer, Integer>> rowOfLineBySlot = new ArrayList<>();

  PtdfGrid(MarketModel model, ProgramBuilder program, Injections given, Run run) {
    super(model, program, given);
    this.run = run;
    this.powerFlow = new PowerFlow(topology, units, run);
    int lines = forward.length;
    lowest = new double[lines];
    highest = new double[lines];
    factorsOfLine = new double[lines][];
    for (int line = 0; line < lines; line++) {
      boolean passive = topology.obeysKirchhoff(line);
      lowest[line] = passive ? lowest(line) : NEGATIVE_INFINITY;
      highest[line] = passive ? highest(line) : POSITIVE_INFINITY;
      if (topology.isInService(line) && !passive) {
        addFlowColumns(line);
      }
    }
    flowsOfPhaseShifts = powerFlow.flows(new double[injections.length]);
    int firstBalanceRow = program.linear().rows();
    for (int slot = 0; slot < slots; slot++) {
      rowOfLineBySlot.add(new LinkedHashMap<>());
      Terms[] islands = Terms.array(topology.islands());
      for (int bus = 0; bus < injections.length; bus++) {
        islands[topology.island(bus)].addAll(injections[bus][slot], 0);
      }
      for (Terms island : islands) {
        program.addEquation(island, 0, 0);
      }
    }
    balances = program.rowsSince(firstBalanceRow);
  }

  @Override
  public boolean addBrokenLimits(double[] point) {
    int rows = program.linear().rows();
    List<List<Integer>> near = new ArrayList<>();
    for (int slot = 0; slot < slots; slot++) {
      double[] flows = passiveFlows(point, slot);
      List<Integer> chosen = new ArrayList<>();
      for (int line : beyond(flows, slot, Tolerances.ZERO, 0)) {
        // Lines in series or in parallel overload together, and one limit often mends them all.
        if (chosen.size() < MOST_ADDED_A_SLOT
            && chosen.stream().noneMatch(other -> areAlike(line, other))) {
          chosen.add(line);
          addLimit(line, slot);
        }
      }
      near.add(beyond(flows, slot, 0, NEARLY_FULL));
    }
    int added = program.linear().rows() - rows;
    // Towards the end, a round costs more than the few rows that the next might need.
    for (int slot = 0; added > 0 && added <= FEW_A_SLOT * slots && slot < slots; slot++) {
      for (int line : near.get(slot)) {
        addLimit(line, slot);
      }
    }
    return added > 0;
  }

  @Override
  public boolean addReachedLimits(double[] point) {
    int rows = program.linear().rows();
    for (int slot = 0; slot < slots; slot++) {
      for (int line : beyond(passiveFlows(point, slot), slot, -REACHED, 0)) {
        addLimit(line, slot);
      }
    }
    return program.linear().rows() > rows;
  }

  /**
   * Returns the lines without a row whose flows, raised by a share, exceed a limit by a margin; the
   * most overloaded first.
   */
  private List<Integer> beyond(double[] flows, int slot, double margin, double share) {
    double[] overload = new double[flows.length];
    List<Integer> found = new ArrayList<>();
    for (int line = 0; line < flows.length; line++) {
      double excess = Math.max(flows[line] - highest[line], lowest[line] - flows[line]);
      if (excess + share * Math.abs(flows[line]) > margin
          && !rowOfLineBySlot.get(slot).containsKey(line)) {
        overload[line] = excess / (Math.abs(flows[line]) + Tolerances.ZERO);
        found.add(line);
      }
    }
    found.sort(Comparator.comparingDouble(line -> -overload[line]));
    return found;
  }

  /** Compares two lines by the angle between their PTDFs. */
  private boolean areAlike(int line, int other) {
    return alikeByPair.computeIfAbsent(
        (long) line * factorsOfLine.length + other,
        unused -> {
          double[] first = factors(line);
          double[] second = factors(other);
          return Math.abs(covariance(first, second))
              > ALIKE * Math.sqrt(covariance(first, first) * covariance(second, second));
        });
  }

  /** Leaves out the means, which only say which bus is the reference. */
  private static double covariance(double[] first, double[] second) {
    double products = 0;
    double firstSum = 0;
    double secondSum = 0;
    for (int bus = 0; bus < first.length; bus++) {
      products += first[bus] * second[bus];
      firstSum += first[bus];
      secondSum += second[bus];
    }
    return products - firstSum * secondSum / first.length;
  }

  private double[] factors(int line) {
    if (factorsOfLine[line] == null) {
      run.checkStop();
      double[] factors = powerFlow.ptdfs(line);
      for (int bus = 0; bus < factors.length; bus++) {
        factors[bus] = Math.abs(factors[bus]) > NEGLIGIBLE_FACTOR ? factors[bus] : 0;
      }
      factorsOfLine[line] = factors;
    }
    return factorsOfLine[line];
  }

  private void addLimit(int line, int slot) {
    double[] factors = factors(line);
    LinearProgram.Builder linear = program.linear();
    int row = linear.addRow(0, 0);
    double fixedFlow = flowsOfPhaseShifts[line];
    for (int bus = 0; bus < injections.length; bus++) {
      fixedFlow += factors[bus] * injections[bus][slot].constant();
      injections[bus][slot].addToRow(linear, 0, factors[bus]);
    }
    linear.setRowBounds(row, lowest[line] - fixedFlow, highest[line] - fixedFlow);
    rowOfLineBySlot.get(slot).put(line, row);
  }

  private double[] passiveFlows(double[] point, int slot) {
    run.checkStop();
    double[] injected = new double[injections.length];
    for (int bus = 0; bus < injected.length; bus++) {
      injected[bus] = injections[bus][slot].valueAt(point);
    }
    return powerFlow.flows(injected);
  }

  @Override
  public Terms demand(int bus, int slot) {
    Terms rows = new Terms();
    rows.add(balanceRow(bus, slot), 1);
    rowOfLineBySlot.get(slot).forEach((line, row) -> rows.add(row, factorsOfLine[line][bus]));
    return rows;
  }

  @Override
  public double[][] prices(double[] duals) {
    double[][] prices = new double[injections.length][slots];
    for (int slot = 0; slot < slots; slot++) {
      for (int bus = 0; bus < prices.length; bus++) {
        prices[bus][slot] = duals[balanceRow(bus, slot)];
      }
      for (Map.Entry<Integer, Integer> limit : rowOfLineBySlot.get(slot).entrySet()) {
        double dual = duals[limit.getValue()];
        double[] factors = factors(limit.getKey());
        for (int bus = 0; dual != 0 && bus < prices.length; bus++) {
          prices[bus][slot] += dual * factors[bus];
        }
      }
    }
    return prices;
  }

  private int balanceRow(int bus, int slot) {
    return balances.get(slot * topology.islands() + topology.island(bus));
  }

  @Override
  public double[][] flows(double[] point) {
    double[][] flows = super.flows(point);
    for (int slot = 0; slot < slots; slot++) {
      double[] passive = passiveFlows(point, slot);
      for (int line = 0; line < passive.length; line++) {
        flows[line][slot] += passive[line];
      }
    }
    return flows;
  }

  @Override
  double[][] limitDuals(Solved solved) {
    double[][] duals = super.limitDuals(solved);
    for (int slot = 0; slot < slots; slot++) {
      for (Map.Entry<Integer, Integer> limit : rowOfLineBySlot.get(slot).entrySet()) {
        duals[limit.getKey()][slot] = solved.duals()[limit.getValue()];
      }
    }
    return duals;
  }

  @Override
  double withdrawPricedRows(double[] duals) {
    Arrays.fill(duals, balances.first(), balances.first() + balances.count(), 0);
    double constant = 0;
    for (Map<Integer, Integer> rowOfLine : rowOfLineBySlot) {
      for (Map.Entry<Integer, Integer> limit : rowOfLine.entrySet()) {
        int line = limit.getKey();
        double dual = duals[limit.getValue()];
        double bound = dual > 0 ? lowest[line] : highest[line];
        constant += Double.isInfinite(bound) ? 0 : dual * (bound - flowsOfPhaseShifts[line]);
        duals[limit.getValue()] = 0;
      }
    }
    return constant;
  }
}
