package org.dayahead.market.internal.master;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.dayahead.market.Aggregator;
import org.dayahead.market.internal.dispatch.Dispatcher;
import org.dayahead.market.internal.model.Block;
import org.dayahead.market.internal.model.CompiledAggregator;
import org.dayahead.market.internal.network.Injections;
import org.dayahead.market.internal.program.Names;
import org.dayahead.market.internal.program.Program;
import org.dayahead.market.internal.program.Run;
import org.dayahead.market.internal.program.Solved;
import org.dayahead.market.internal.program.Terms;
import org.dayahead.market.solver.LinearProgram;
import org.jspecify.annotations.Nullable;

/**
 * One aggregator inside the master program: its schedule, the scenarios written out so far, and a
 * subclass's model of its cost, which is never above the true cost F.
 */
public abstract class Position implements AutoCloseable {
  final CompiledAggregator compiled;
  final Program program;
  final LinearProgram.Builder linear;
  final int slots;

  private final Map<Integer, Block> blocks = new LinkedHashMap<>();
  private final int[] firstScheduleColumn;
  private int firstNetExportColumn;
  private int firstNetExportRow;
  private @Nullable Dispatcher dispatcher;

  Position(CompiledAggregator compiled, Program program) {
    this.compiled = compiled;
    this.program = program;
    this.linear = program.linear();
    this.slots = compiled.horizon().slots();
    this.firstScheduleColumn = new int[compiled.aggregator().connections().size()];
  }

  /** Adds a column for each connection and slot, and with several connections one for their sum. */
  final void addSchedule(Injections injections) {
    List<Aggregator.Connection> connections = compiled.aggregator().connections();
    for (int index = 0; index < connections.size(); index++) {
      double capacity = connections.get(index).capacityMw() / compiled.units().powerMw();
      firstScheduleColumn[index] = linear.variables();
      for (Terms injection : injections.at(connections.get(index).bus())) {
        injection.add(linear.addVariable(-capacity, capacity, 0), 1);
      }
    }
    firstNetExportColumn = connections.size() == 1 ? firstScheduleColumn[0] : linear.variables();
    firstNetExportRow = linear.rows();
    for (int slot = 0; connections.size() > 1 && slot < slots; slot++) {
      linear.addRow(0, 0);
      linear.addTerm(program.addFreeVariable(0), -1);
      for (int first : firstScheduleColumn) {
        linear.addTerm(first + slot, 1);
      }
    }
  }

  /** Writes out a scenario's resources. */
  final Block embed(int scenario, double costWeight) {
    Block block = compiled.scenarios().get(scenario).embedIn(program, costWeight);
    blocks.put(scenario, block);
    return block;
  }

  /** Writes out a scenario that must deliver the schedule. Its balance rows follow its own rows. */
  final Block embedDelivering(int scenario, double costWeight) {
    Block block = embed(scenario, costWeight);
    for (int slot = 0; slot < slots; slot++) {
      addDeliveryRow(block, slot);
    }
    return block;
  }

  final void addDeliveryRow(Block block, int slot) {
    block.addBalanceRow(linear, slot, 0);
    linear.addTerm(netExportColumn(slot), -1);
  }

  final int netExportColumn(int slot) {
    return firstNetExportColumn + slot;
  }

  public final CompiledAggregator compiled() {
    return compiled;
  }

  /** Returns the scenarios written out so far, by index. */
  public final Map<Integer, Block> blocks() {
    return blocks;
  }

  /** Returns whether the schedule has columns, rather than being the resources' power itself. */
  boolean hasScheduleColumns() {
    return true;
  }

  public final int scheduleColumn(int connection, int slot) {
    return firstScheduleColumn[connection] + slot;
  }

  /** Returns the scaled export through one connection at a point of the master program. */
  public double[] schedule(int connection, IntToDoubleFunction point) {
    return read(firstScheduleColumn[connection], point);
  }

  /** Returns the scaled net export at a point of the master program. */
  public double[] netExport(IntToDoubleFunction point) {
    return read(firstNetExportColumn, point);
  }

  private double[] read(int firstColumn, IntToDoubleFunction point) {
    double[] values = new double[slots];
    for (int slot = 0; slot < slots; slot++) {
      values[slot] = point.applyAsDouble(firstColumn + slot);
    }
    return values;
  }

  /** Returns the dispatcher, aimed at this point's net export. */
  public final Dispatcher dispatcher(IntToDoubleFunction point, Run run) {
    return dispatcher(netExport(point), run);
  }

  final Dispatcher dispatcher(double[] netExport, Run run) {
    if (dispatcher == null) {
      dispatcher = new Dispatcher(compiled, run);
    }
    dispatcher.aimAt(netExport);
    return dispatcher;
  }

  /** Names its columns and rows, for a program with every scenario written out. */
  public void name(Names columns, Names rows) {
    String id = compiled.aggregator().id();
    List<Aggregator.Connection> connections = compiled.aggregator().connections();
    for (int slot = 0; hasScheduleColumns() && slot < slots; slot++) {
      for (int index = 0; index < connections.size(); index++) {
        columns.put(
            scheduleColumn(index, slot),
            id,
            "scheduleMw",
            connections.get(index).bus().id(),
            Names.slot(slot));
      }
      if (connections.size() > 1) {
        columns.put(netExportColumn(slot), id, "netExportMw", Names.slot(slot));
        rows.put(firstNetExportRow + slot, id, "netExport", Names.slot(slot));
      }
    }
    blocks.forEach(
        (scenario, block) -> {
          block.name(Names.scenario(scenario), columns, rows);
          for (int slot = 0; hasScheduleColumns() && slot < slots; slot++) {
            rows.put(
                deliveryRow(block, slot),
                id,
                "delivery",
                Names.scenario(scenario),
                Names.slot(slot));
          }
        });
  }

  /** Returns the row after a block's own and its delivery rows. */
  final int endRow(Block block) {
    return deliveryRow(block, hasScheduleColumns() ? slots : 0);
  }

  static int deliveryRow(Block block, int slot) {
    return block.firstRow() + block.scenario().linear().rows() + slot;
  }

  /**
   * Returns whether the master's own objective already makes a scenario's block its cheapest
   * dispatch.
   */
  public boolean minimises(int scenario) {
    return false;
  }

  /** Returns the scenarios that a result shows. */
  public List<Integer> reportedScenarios(Solved optimum) {
    return IntStream.range(0, compiled.scenarios().size()).boxed().toList();
  }

  /** Keeps the net export where it is at a point, if the model of the cost is exact only there. */
  public void holdIfApproximate(Solved point) {}

  /** Writes out a scenario, unless it is already. */
  public abstract void include(int scenario);

  /** Returns the independent tasks that test a point against the scenarios left out. */
  List<Runnable> inspect(IntToDoubleFunction point, Run run) {
    return List.of();
  }

  /** Returns the slow tasks that settle what a quick inspection of all positions has left open. */
  List<Runnable> inspectThoroughly(IntToDoubleFunction point, Run run) {
    return List.of();
  }

  /**
   * After the inspection, adds the scenarios that rule the point out, and returns whether there
   * were any.
   */
  boolean tighten(IntToDoubleFunction point, Run run) {
    return false;
  }

  /** Returns whether a step in this direction could be ruled out by a scenario left out. */
  boolean isTestedBy(IntToDoubleFunction direction) {
    return false;
  }

  /**
   * Returns by how much the model was found below the true cost at the last inspection; infinite if
   * undeliverable.
   */
  double underestimate() {
    return 0;
  }

  @Override
  public void close() {
    if (dispatcher != null) {
      dispatcher.close();
    }
  }
}
