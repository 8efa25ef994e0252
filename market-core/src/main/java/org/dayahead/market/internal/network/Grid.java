package org.dayahead.market.internal.network;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.dayahead.market.Line;
import org.dayahead.market.internal.compile.MarketModel;
import org.dayahead.market.internal.compile.Topology;
import org.dayahead.market.internal.compile.Units;
import org.dayahead.market.internal.plan.Plan;
import org.dayahead.market.internal.program.Columns;
import org.dayahead.market.internal.program.Program;
import org.dayahead.market.internal.program.ProgramBuilder;
import org.dayahead.market.internal.program.Solved;
import org.dayahead.market.internal.program.Terms;
import org.dayahead.market.internal.program.Tolerances;
import org.dayahead.market.internal.run.Run;

/**
 * The network inside a program. It takes all injections when it is made, and prices are the duals
 * of its rows. Its numbers are scaled, and come by bus or line and then by slot.
 */
public abstract class Grid {
  final Topology topology;
  final ProgramBuilder program;
  final Units units;
  final int slots;
  final Terms[][] injections;

  /** The power sent from {@code from}, for the lines whose flows are columns. */
  final Columns[] forward;

  /**
   * The power sent from {@code to}, on lines with a loss or a cost that can run backwards. On other
   * lines the forward columns have either sign.
   */
  final Columns[] backward;

  private final Map<OutageLimit, Integer> outageRows = new LinkedHashMap<>();

  Grid(MarketModel model, ProgramBuilder program, Injections given) {
    this.topology = model.topology();
    this.program = program;
    this.units = model.units();
    this.slots = given.slots();
    this.injections = given.energy();
    this.forward = new Columns[topology.lines().size()];
    Arrays.fill(forward, Columns.NONE);
    this.backward = forward.clone();
  }

  /** Adds the network to a program. */
  public static Grid of(
      Plan.Network form, MarketModel model, ProgramBuilder program, Injections given, Run run) {
    return switch (form) {
      case CYCLES -> new CycleGrid(model, program, given, run);
      case PTDF -> new PtdfGrid(model, program, given, run);
      case ANGLES -> new AngleGrid(model, program, given, run);
    };
  }

  final double lowest(int line) {
    return topology.lines().get(line).lowestFlowMw() / units.powerMw();
  }

  final double highest(int line) {
    return topology.lines().get(line).highestFlowMw() / units.powerMw();
  }

  final double emergency(int line) {
    return topology.lines().get(line).emergencyCapacityMw() / units.powerMw();
  }

  /** Gives a line a column for each slot, as an injection at both of its ends. */
  final void addFlowColumns(int index) {
    Line line = topology.lines().get(index);
    if ((line.lossShare() == 0 && line.costPerMwh() == 0)
        || line.hasLinearLoss()
        || lowest(index) >= 0) {
      forward[index] =
          addTransfer(
              topology.from(index), topology.to(index), line, lowest(index), highest(index));
      return;
    }
    forward[index] =
        addTransfer(topology.from(index), topology.to(index), line, 0, Math.max(0, highest(index)));
    backward[index] =
        addTransfer(
            topology.to(index),
            topology.from(index),
            line,
            Math.max(0, -highest(index)),
            -lowest(index));
    for (int slot = 0; slot < slots; slot++) {
      program.pairs().add(new Program.Pair(forward[index].get(slot), backward[index].get(slot)));
    }
  }

  private Columns addTransfer(int sender, int receiver, Line line, double lowest, double highest) {
    Columns sent = program.addColumns(slots, lowest, highest);
    for (int slot = 0; slot < slots; slot++) {
      injections[sender][slot].add(sent.get(slot), -1);
      injections[receiver][slot].add(sent.get(slot), 1 - line.lossShare());
    }
    return sent;
  }

  /** Adds what the flows cost to the objective. */
  public final void addLineCosts(double pricePerMwh) {
    for (int line = 0; line < forward.length; line++) {
      double cost = topology.lines().get(line).costPerMwh() / pricePerMwh;
      for (Columns sent : cost == 0 ? List.<Columns>of() : List.of(forward[line], backward[line])) {
        for (int slot = 0; slot < sent.count(); slot++) {
          program.linear().addCost(sent.get(slot), cost);
        }
      }
    }
  }

  /** Adds the limits that a point breaks, and returns whether there were any. */
  public boolean addBrokenLimits(double[] point) {
    return false;
  }

  /** Adds the limits that a point just meets, and returns whether there were any. */
  public boolean addReachedLimits(double[] point) {
    return false;
  }

  /** Returns the row of each outage limit so far. */
  final Map<OutageLimit, Integer> outageRows() {
    return outageRows;
  }

  /**
   * Adds as many of some outage limits as suits this form, and at least one. Both lists come worst
   * first.
   */
  void addOutageLimits(List<OutageLimit> broken, List<OutageLimit> nearlyFull) {
    broken.forEach(this::addOutageLimit);
    nearlyFull.forEach(this::addOutageLimit);
  }

  final void addOutageLimit(OutageLimit limit) {
    outageRows.put(limit, addOutageRow(limit));
  }

  /** Adds the row that keeps a flow within its emergency capacity after an outage. */
  abstract int addOutageRow(OutageLimit limit);

  /**
   * Returns by how much each row's bounds rise with one more unit of demand. With the duals it
   * gives the price.
   */
  public abstract Terms demand(int bus, int slot);

  /** Returns the flows, at the sending end. */
  public double[][] flows(double[] point) {
    double[][] flows = new double[forward.length][];
    for (int line = 0; line < flows.length; line++) {
      flows[line] = forward[line].isEmpty() ? new double[slots] : forward[line].in(point);
      for (int slot = 0; slot < backward[line].count(); slot++) {
        flows[line][slot] -= point[backward[line].get(slot)];
      }
    }
    return flows;
  }

  /** Returns the power that is sent both ways at once, for the lines that do so. */
  public final Map<Integer, double[]> counterflows(double[] point) {
    Map<Integer, double[]> byLine = new TreeMap<>();
    for (int line = 0; line < backward.length; line++) {
      for (int slot = 0; slot < backward[line].count(); slot++) {
        double both = Math.min(point[forward[line].get(slot)], point[backward[line].get(slot)]);
        if (both > Tolerances.ZERO) {
          byLine.computeIfAbsent(line, unused -> new double[slots])[slot] = both;
        }
      }
    }
    return byLine;
  }

  /**
   * Returns the duals of the lines' limits: negative at the highest flow, positive at the lowest.
   */
  double[][] limitDuals(Solved solved) {
    double[][] duals = new double[forward.length][];
    for (int line = 0; line < duals.length; line++) {
      duals[line] =
          forward[line].isEmpty() ? new double[slots] : forward[line].in(solved.reducedCosts());
      for (int slot = 0; slot < backward[line].count(); slot++) {
        double back = solved.reducedCosts()[backward[line].get(slot)];
        // Where a line can run both ways, a column's bound of 0 is no limit of the line.
        duals[line][slot] =
            highest(line) <= 0 ? -back : Math.min(0, duals[line][slot]) - Math.min(0, back);
      }
    }
    return duals;
  }

  /** Returns the buses' prices under some duals. */
  public abstract double[][] prices(double[] duals);

  /**
   * Sets to 0 the duals that the prices stand for, and returns what their rows add to the lower
   * bound apart from the injections.
   */
  abstract double withdrawPricedRows(double[] duals);

  /** Reads all that a result needs from some duals. */
  public final GridDuals duals(Solved solved) {
    double[] others = solved.duals().clone();
    double constant = withdrawPricedRows(others);
    Map<OutageLimit, Double> outages = new LinkedHashMap<>();
    outageRows.forEach(
        (limit, row) -> {
          if (row < others.length && Math.abs(solved.duals()[row]) > Tolerances.ZERO) {
            outages.put(limit, solved.duals()[row]);
          }
        });
    return new GridDuals(
        prices(solved.duals()),
        limitDuals(solved),
        outages,
        Solved.optimal(solved.program(), solved.values(), others),
        injections,
        constant);
  }
}
