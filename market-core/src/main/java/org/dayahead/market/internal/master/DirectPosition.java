package org.dayahead.market.internal.master;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.dayahead.market.Aggregator;
import org.dayahead.market.internal.model.Block;
import org.dayahead.market.internal.model.CompiledAggregator;
import org.dayahead.market.internal.network.Injections;
import org.dayahead.market.internal.program.Program;
import org.dayahead.market.internal.program.Terms;

/**
 * An aggregator with one scenario and one unlimited connection: its resources feed the bus
 * themselves.
 */
final class DirectPosition extends Position {
  private final Block block;

  DirectPosition(
      CompiledAggregator compiled, Program program, Injections injections, double costWeight) {
    super(compiled, program);
    block = embed(0, costWeight);
    Terms[] bus = injections.at(compiled.aggregator().connections().get(0).bus());
    for (int slot = 0; slot < slots; slot++) {
      bus[slot].addAll(block.scenario().injections().get(slot), block.firstColumn());
    }
  }

  static boolean suits(CompiledAggregator compiled) {
    List<Aggregator.Connection> connections = compiled.aggregator().connections();
    return compiled.scenarios().size() == 1
        && !compiled.hasContinuousSet()
        && connections.size() == 1
        && Double.isInfinite(connections.get(0).capacityMw());
  }

  @Override
  boolean hasScheduleColumns() {
    return false;
  }

  @Override
  public double[] schedule(int connection, IntToDoubleFunction point) {
    return netExport(point);
  }

  @Override
  public double[] netExport(IntToDoubleFunction point) {
    IntToDoubleFunction own = column -> point.applyAsDouble(block.firstColumn() + column);
    double[] export = new double[slots];
    for (int slot = 0; slot < slots; slot++) {
      export[slot] = block.scenario().injections().get(slot).valueAt(own);
    }
    return export;
  }

  @Override
  public boolean minimises(int scenario) {
    return true;
  }

  @Override
  public void include(int scenario) {}
}
