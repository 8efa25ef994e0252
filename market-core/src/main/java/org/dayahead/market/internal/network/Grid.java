package org.dayahead.market.internal.network;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import org.dayahead.market.ClearingMethod;
import org.dayahead.market.Line;
import org.dayahead.market.internal.model.Units;
import org.dayahead.market.internal.program.Program;
import org.dayahead.market.internal.program.Solved;
import org.dayahead.market.internal.program.Terms;

/**
 * The network inside a program. It takes all injections when it is made, and prices are the duals
 * of its rows.
 */
public abstract class Grid {
  static final int NO_COLUMN = -1;

  /**
   * From this many cycles times slots on, adding limits as they are broken beats writing the
   * network out.
   */
  private static final int MANY_CYCLES = 200;

  final Topology topology;
  final Program program;
  final Units units;
  final int slots;
  final Terms[][] injections;
  final int[] firstFlowColumn;

  /**
   * The power sent from {@code to}, on lossy lines that can run backwards. Their flow columns hold
   * only the power sent from {@code from}.
   */
  final int[] firstBackwardColumn;

  Grid(Topology topology, Program program, Injections given, Units units) {
    this.topology = topology;
    this.program = program;
    this.units = units;
    this.slots = given.slots();
    this.injections = topology.buses().stream().map(given::at).toArray(Terms[][]::new);
    this.firstFlowColumn = new int[topology.lines().size()];
    Arrays.fill(firstFlowColumn, NO_COLUMN);
    this.firstBackwardColumn = firstFlowColumn.clone();
  }

  /** Adds the network to a program, in the form that suits a method. */
  public static Grid of(
      Topology topology, Program program, Injections given, Units units, ClearingMethod method) {
    boolean pays =
        method == ClearingMethod.DECOMPOSITION
            || (method == ClearingMethod.AUTOMATIC
                && (long) topology.chords().size() * given.slots() >= MANY_CYCLES
                && given.slots() > 1);
    Optional<PowerFlow> powerFlow = pays ? PowerFlow.of(topology, units) : Optional.empty();
    return powerFlow.isPresent()
        ? new ShiftFactorGrid(topology, program, given, units, powerFlow.get())
        : new CycleGrid(topology, program, given, units);
  }

  /** Gives a line a column for each slot, as an injection at both of its ends. */
  final void addFlowColumns(int index) {
    Line line = topology.lines().get(index);
    double lowest = line.lowestFlowMw() / units.powerMw();
    double highest = line.highestFlowMw() / units.powerMw();
    if (line.lossShare() == 0 || line.hasLinearLoss() || lowest >= 0) {
      firstFlowColumn[index] =
          addTransfer(topology.from(index), topology.to(index), line, lowest, highest);
      return;
    }
    firstFlowColumn[index] =
        addTransfer(topology.from(index), topology.to(index), line, 0, Math.max(0, highest));
    firstBackwardColumn[index] =
        addTransfer(topology.to(index), topology.from(index), line, Math.max(0, -highest), -lowest);
    for (int slot = 0; slot < slots; slot++) {
      program
          .pairs()
          .add(new Program.Pair(firstFlowColumn[index] + slot, firstBackwardColumn[index] + slot));
    }
  }

  private int addTransfer(int sender, int receiver, Line line, double lowest, double highest) {
    int first = program.linear().variables();
    for (int slot = 0; slot < slots; slot++) {
      int sent = program.linear().addVariable(lowest, highest, 0);
      injections[sender][slot].add(sent, -1);
      injections[receiver][slot].add(sent, 1 - line.lossShare());
    }
    return first;
  }

  public final Topology topology() {
    return topology;
  }

  /** Adds the limits that a solution breaks, and returns whether there were any. */
  public abstract boolean addBrokenLimits(Solved solved);

  /** Adds the limits that a solution just meets, and returns whether there were any. */
  public abstract boolean addReachedLimits(Solved solved);

  /**
   * Returns by how much each row's bounds rise with one more unit of demand. With the duals it
   * gives the price.
   */
  public abstract Terms demand(int bus, int slot);

  /** Returns the scaled flow of each line in each slot. */
  public double[][] flows(Solved solved) {
    return readFlowColumns((line, forward, backward) -> forward - backward, solved::value);
  }

  /** Returns the scaled power that each line sends both ways at once in each slot. */
  public final double[][] counterflows(Solved solved) {
    return readFlowColumns(
        (line, forward, backward) ->
            firstBackwardColumn[line] == NO_COLUMN ? 0 : Math.min(forward, backward),
        solved::value);
  }

  /**
   * Returns the scaled duals of each line's limit in each slot: negative at the highest flow,
   * positive at the lowest.
   */
  public double[][] limitDuals(Solved solved) {
    double[] reduced = solved.reducedCosts();
    // Where a line can run both ways, a column's bound of 0 is no limit of the line.
    return readFlowColumns(
        (line, forward, backward) ->
            firstBackwardColumn[line] == NO_COLUMN
                ? forward
                : topology.lines().get(line).highestFlowMw() <= 0
                    ? -backward
                    : Math.min(0, forward) - Math.min(0, backward),
        column -> reduced[column]);
  }

  /** Returns the scaled price of each bus in each slot. */
  public double[][] prices(Solved solved) {
    double[][] prices = new double[injections.length][slots];
    IntToDoubleFunction duals = solved::dual;
    for (int bus = 0; bus < prices.length; bus++) {
      for (int slot = 0; slot < slots; slot++) {
        prices[bus][slot] = demand(bus, slot).valueAt(duals);
      }
    }
    return prices;
  }

  private interface Directions {
    double combine(int line, double forward, double backward);
  }

  private double[][] readFlowColumns(Directions directions, IntToDoubleFunction ofColumn) {
    double[][] byLine = new double[firstFlowColumn.length][slots];
    for (int line = 0; line < byLine.length; line++) {
      for (int slot = 0; firstFlowColumn[line] != NO_COLUMN && slot < slots; slot++) {
        byLine[line][slot] =
            directions.combine(
                line,
                ofColumn.applyAsDouble(firstFlowColumn[line] + slot),
                firstBackwardColumn[line] == NO_COLUMN
                    ? 0
                    : ofColumn.applyAsDouble(firstBackwardColumn[line] + slot));
      }
    }
    return byLine;
  }
}
