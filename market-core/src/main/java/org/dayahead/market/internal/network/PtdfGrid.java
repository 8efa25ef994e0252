package org.dayahead.market.internal.network;

import static java.lang.Double.NEGATIVE_INFINITY;
import static java.lang.Double.POSITIVE_INFINITY;

import com.google.common.collect.Multimaps;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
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
  private final Map<Limit, double[]> factorsOfLimit = new HashMap<>();
  private final Map<List<Limit>, Boolean> alikeByPair = new HashMap<>();
  private final List<Map<Limit, Integer>> rowOfLimitBySlot = new ArrayList<>();

  /**
   * A limit on a line's flow plus a share of a lost line's. Its own limit has a share of 0 of
   * itself.
   */
  private record Limit(int line, int outage, double share) {
    static Limit own(int line) {
      return new Limit(line, line, 0);
    }

    static Limit of(OutageLimit limit) {
      return new Limit(limit.line(), limit.outage(), limit.factor());
    }

    boolean isOwn() {
      return line == outage;
    }
  }

  PtdfGrid(MarketModel model, ProgramBuilder program, Injections given, Run run) {
    super(model, program, given);
    this.run = run;
    this.powerFlow = new PowerFlow(topology, units, run);
    int lines = forward.length;
    lowest = new double[lines];
    highest = new double[lines];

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
      rowOfLimitBySlot.add(new LinkedHashMap<>());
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
      for (int line : unlike(beyond(flows, slot, Tolerances.ZERO, 0), Limit::own)) {
        addLimit(Limit.own(line), slot);
      }
      near.add(beyond(flows, slot, 0, NEARLY_FULL));
    }
    int added = program.linear().rows() - rows;
    // Towards the end, a round costs more than the few rows that the next might need.
    for (int slot = 0; added > 0 && added <= FEW_A_SLOT * slots && slot < slots; slot++) {
      for (int line : near.get(slot)) {
        addLimit(Limit.own(line), slot);
      }
    }
    return added > 0;
  }

  @Override
  public boolean addReachedLimits(double[] point) {
    int rows = program.linear().rows();
    for (int slot = 0; slot < slots; slot++) {
      for (int line : beyond(passiveFlows(point, slot), slot, -REACHED, 0)) {
        addLimit(Limit.own(line), slot);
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
          && !rowOfLimitBySlot.get(slot).containsKey(Limit.own(line))) {
        overload[line] = excess / (Math.abs(flows[line]) + Tolerances.ZERO);
        found.add(line);
      }
    }
    found.sort(Comparator.comparingDouble(line -> -overload[line]));
    return found;
  }

  @Override
  void addOutageLimits(List<OutageLimit> broken, List<OutageLimit> nearlyFull) {
    Multimaps.index(broken, OutageLimit::slot)
        .asMap()
        .values()
        .forEach(ofSlot -> unlike(ofSlot, Limit::of).forEach(this::addOutageLimit));
  }

  @Override
  int addOutageRow(OutageLimit limit) {
    return addLimit(Limit.of(limit), limit.slot());
  }

  /**
   * Picks the first few of a slot's broken limits. Lines in series or in parallel overload
   * together, and one limit often mends them all.
   */
  private <T> List<T> unlike(Collection<T> broken, Function<T, Limit> limitOf) {
    List<T> chosen = new ArrayList<>();
    for (T next : broken) {
      if (chosen.size() < MOST_ADDED_A_SLOT
          && chosen.stream()
              .noneMatch(other -> areAlike(limitOf.apply(next), limitOf.apply(other)))) {
        chosen.add(next);
      }
    }
    return chosen;
  }

  /** Compares two limits by the angle between their PTDFs. */
  private boolean areAlike(Limit limit, Limit other) {
    return alikeByPair.computeIfAbsent(
        List.of(limit, other),
        unused -> {
          double[] first = factors(limit);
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

  private double[] factors(Limit limit) {
    return factorsOfLimit.computeIfAbsent(
        limit,
        unused -> {
          run.checkStop();
          double[] factors = powerFlow.ptdfs(limit.line());
          double[] ofOutage = limit.isOwn() ? factors : powerFlow.ptdfs(limit.outage());
          for (int bus = 0; bus < factors.length; bus++) {
            double factor = factors[bus] + limit.share() * ofOutage[bus];
            factors[bus] = Math.abs(factor) > NEGLIGIBLE_FACTOR ? factor : 0;
          }
          return factors;
        });
  }

  /** Returns the lowest flow that the injections may cause for -1, or the highest for 1. */
  private double bound(Limit limit, int side) {
    double bound =
        !limit.isOwn()
            ? side * emergency(limit.line())
            : side > 0 ? highest[limit.line()] : lowest[limit.line()];
    return bound
        - flowsOfPhaseShifts[limit.line()]
        - limit.share() * flowsOfPhaseShifts[limit.outage()];
  }

  private int addLimit(Limit limit, int slot) {
    double[] factors = factors(limit);
    LinearProgram.Builder linear = program.linear();
    int row = linear.addRow(0, 0);
    double fixedFlow = 0;
    for (int bus = 0; bus < injections.length; bus++) {
      fixedFlow += factors[bus] * injections[bus][slot].constant();
      injections[bus][slot].addToRow(linear, 0, factors[bus]);
    }
    linear.setRowBounds(row, bound(limit, -1) - fixedFlow, bound(limit, 1) - fixedFlow);
    rowOfLimitBySlot.get(slot).put(limit, row);
    return row;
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
    rowOfLimitBySlot.get(slot).forEach((limit, row) -> rows.add(row, factors(limit)[bus]));
    return rows;
  }

  @Override
  public double[][] prices(double[] duals) {
    double[][] prices = new double[injections.length][slots];
    for (int slot = 0; slot < slots; slot++) {
      for (int bus = 0; bus < prices.length; bus++) {
        prices[bus][slot] = duals[balanceRow(bus, slot)];
      }
      for (Map.Entry<Limit, Integer> limit : rowOfLimitBySlot.get(slot).entrySet()) {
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
      for (Map.Entry<Limit, Integer> limit : rowOfLimitBySlot.get(slot).entrySet()) {
        if (limit.getKey().isOwn()) {
          duals[limit.getKey().line()][slot] = solved.duals()[limit.getValue()];
        }
      }
    }
    return duals;
  }

  @Override
  double withdrawPricedRows(double[] duals) {
    Arrays.fill(duals, balances.first(), balances.first() + balances.count(), 0);
    double constant = 0;
    for (Map<Limit, Integer> rowOfLimit : rowOfLimitBySlot) {
      for (Map.Entry<Limit, Integer> limit : rowOfLimit.entrySet()) {
        double dual = duals[limit.getValue()];
        double bound = bound(limit.getKey(), dual > 0 ? -1 : 1);
        constant += Double.isInfinite(bound) ? 0 : dual * bound;
        duals[limit.getValue()] = 0;
      }
    }
    return constant;
  }
}
