package org.dayahead.market.analysis;

import com.google.common.collect.ImmutableListMultimap;
import com.google.common.collect.Lists;
import com.google.common.collect.Multimaps;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.dayahead.market.AggregatorResult;
import org.dayahead.market.BindingOutage;
import org.dayahead.market.Bus;
import org.dayahead.market.Clearing;
import org.dayahead.market.Line;
import org.dayahead.market.Series;
import org.dayahead.market.internal.compile.Contingencies;
import org.dayahead.market.internal.compile.Topology;
import org.dayahead.market.internal.compile.Units;
import org.dayahead.market.internal.network.PowerFlow;
import org.dayahead.market.internal.run.Run;
import org.dayahead.market.internal.settle.LineEnds;
import org.dayahead.market.internal.settle.Nonconvexity;
import org.dayahead.market.internal.verify.Largest;

/**
 * The part of an audit that takes each line out in turn, and runs a power flow on the grid that is
 * left. It uses no outage factors.
 */
final class OutageChecks {
  private static final int MOST_PARTS = 4;

  private final Topology topology;
  private final Contingencies contingencies;
  private final Run run;
  private final double toleranceMw;

  /** Under convex-hull prices a limit may have a value although the cleared flows leave room. */
  private final boolean byHull;

  private final List<Series> flowsMw;
  private final ImmutableListMultimap<String, BindingOutage> bindingByOutage;

  /** What the aggregators and the controllable lines give to the grid, by slot and bus. */
  private final double[][] injectionsMw;

  private OutageChecks(
      Clearing clearing,
      Topology topology,
      Contingencies contingencies,
      double toleranceMw,
      Run run) {
    this.topology = topology;
    this.contingencies = contingencies;
    this.toleranceMw = toleranceMw;
    this.run = run;
    this.byHull = Nonconvexity.hasHullPrices(clearing);
    flowsMw = topology.lines().stream().map(clearing::flowMw).toList();
    bindingByOutage = Multimaps.index(clearing.bindingOutages(), binding -> binding.outage().id());
    injectionsMw = new double[clearing.market().horizon().slots()][topology.buses().size()];
    for (AggregatorResult result : clearing.aggregators()) {
      result
          .aggregator()
          .connections()
          .forEach(connection -> inject(connection.bus(), result.scheduleMw(connection.bus())));
    }
    for (Line line : topology.lines()) {
      if (line.reactance().isEmpty()) {
        LineEnds ends = LineEnds.of(clearing, line);
        inject(line.from(), ends.atFromMw());
        inject(line.to(), ends.atToMw());
      }
    }
  }

  private void inject(Bus bus, Series mw) {
    for (int slot = 0; slot < injectionsMw.length; slot++) {
      injectionsMw[slot][topology.indexOf(bus)] += mw.get(slot);
    }
  }

  /** Returns the residual, if the market has outages. */
  static List<Largest> of(Clearing clearing, Topology topology, double toleranceMw, Run run) {
    Contingencies contingencies = Contingencies.of(clearing.market(), topology);
    if (contingencies.isEmpty()) {
      return List.of();
    }
    OutageChecks checks = new OutageChecks(clearing, topology, contingencies, toleranceMw, run);
    List<Integer> lost = contingencies.lost();
    return run
        .mapInParallel(Lists.partition(lost, lost.size() / MOST_PARTS + 1), checks::check)
        .stream()
        .reduce((largest, next) -> largest.isBelow(next.value()) ? next : largest)
        .stream()
        .toList();
  }

  private Largest check(List<Integer> outages) {
    Largest largest = new Largest("flows after outages", "MW", toleranceMw);
    PowerFlow powerFlow = new PowerFlow(topology, Units.NONE, run);
    for (int outage : outages) {
      run.checkStop();
      powerFlow.factoriseWithout(outage);
      for (int slot = 0; slot < injectionsMw.length; slot++) {
        check(powerFlow, outage, slot, largest);
      }
    }
    return largest;
  }

  private void check(PowerFlow powerFlow, int outage, int slot, Largest largest) {
    double[] injectedMw = injectionsMw[slot].clone();
    if (!topology.obeysKirchhoff(outage)) {
      injectedMw[topology.from(outage)] += flowsMw.get(outage).get(slot);
      injectedMw[topology.to(outage)] -= flowsMw.get(outage).get(slot);
    }
    double[] afterMw = powerFlow.flows(injectedMw, line -> flowsMw.get(line).get(slot));
    String lost = topology.lines().get(outage).id();
    Function<Line, Supplier<String>> where =
        line -> () -> line + " after the outage of '" + lost + "', slot " + slot;
    for (int index : contingencies.watched()) {
      Line line = topology.lines().get(index);
      double excessMw = Math.abs(afterMw[index]) - line.emergencyCapacityMw();
      if (largest.isBelow(excessMw)) {
        largest.offer(excessMw, where.apply(line));
      }
    }
    for (BindingOutage binding : bindingByOutage.get(lost)) {
      if (binding.slot() == slot) {
        double mw = afterMw[topology.lines().indexOf(binding.line())];
        largest.offer(
            Math.max(
                Math.abs(mw - binding.flowMw()),
                byHull ? 0 : binding.line().emergencyCapacityMw() - Math.abs(mw)),
            where.apply(binding.line()));
      }
    }
  }
}
