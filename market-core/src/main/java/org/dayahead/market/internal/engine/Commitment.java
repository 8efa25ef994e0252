package org.dayahead.market.internal.engine;

import com.google.common.collect.ImmutableMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.dayahead.market.Aggregator;
import org.dayahead.market.AggregatorResult;
import org.dayahead.market.Bus;
import org.dayahead.market.Horizon;
import org.dayahead.market.Series;
import org.dayahead.market.internal.dispatch.Delivery;
import org.dayahead.market.internal.dispatch.Dispatcher;
import org.dayahead.market.internal.master.Position;
import org.dayahead.market.internal.model.Block;
import org.dayahead.market.internal.model.CompiledAggregator;
import org.dayahead.market.internal.program.Run;
import org.dayahead.market.internal.program.Solved;
import org.dayahead.market.internal.result.ScenarioDispatch;
import org.dayahead.market.internal.result.Settlement;

/** One aggregator's schedule, with each scenario's own cheapest dispatch of it. */
record Commitment(
    Aggregator aggregator,
    Map<Bus, Series> schedules,
    List<ScenarioDispatch> scenarios,
    boolean isDelivered) {
  /**
   * Dispatches the schedules at a point of the master program. Its blocks will not do in general:
   * under a bound on the worst cost, only the worst scenario is pushed to its minimum.
   *
   * @param duals the optimum that tells which realisations bind
   */
  static List<Commitment> allAt(List<Position> positions, Solved point, Solved duals, Run run) {
    List<Runnable> tasks = new ArrayList<>();
    List<Supplier<Commitment>> commitments = new ArrayList<>();
    for (Position position : positions) {
      commitments.add(plan(position, point, duals, run, tasks));
    }
    run.inParallel(tasks);
    return commitments.stream().map(Supplier::get).toList();
  }

  /** Adds the tasks that are needed, and returns what gives the commitment after they have run. */
  private static Supplier<Commitment> plan(
      Position position, Solved point, Solved duals, Run run, List<Runnable> tasks) {
    CompiledAggregator compiled = position.compiled();
    List<Integer> reported = position.reportedScenarios(duals);
    double[] probabilities = compiled.probabilities();
    if (reported.size() < probabilities.length) {
      Arrays.fill(probabilities, 1.0 / reported.size());
    }
    ScenarioDispatch[] dispatches = new ScenarioDispatch[probabilities.length];
    BitSet pending = new BitSet();
    for (int scenario : reported) {
      Block block = position.blocks().get(scenario);
      if (block != null && position.minimises(scenario)) {
        dispatches[scenario] =
            new ScenarioDispatch(block.scenario(), block.values(point), probabilities[scenario]);
      }
      pending.set(scenario, dispatches[scenario] == null || dispatches[scenario].overlaps());
    }
    AtomicBoolean delivered = new AtomicBoolean(true);
    if (!pending.isEmpty()) {
      Dispatcher dispatcher = position.dispatcher(point::value, run);
      tasks.addAll(
          dispatcher.tasks(
              (solver, scenario) -> {
                if (pending.get(scenario)) {
                  Delivery delivery = dispatcher.exactly(solver, scenario);
                  delivered.compareAndSet(true, delivery.isDelivered());
                  dispatches[scenario] =
                      new ScenarioDispatch(
                          delivery.scenario(),
                          solver.withoutOverlap(delivery),
                          probabilities[scenario]);
                }
              }));
    }
    return () ->
        new Commitment(
            compiled.aggregator(),
            schedules(position, point),
            reported.stream().map(scenario -> dispatches[scenario]).toList(),
            delivered.get());
  }

  private static Map<Bus, Series> schedules(Position position, Solved point) {
    List<Aggregator.Connection> connections = position.compiled().aggregator().connections();
    ImmutableMap.Builder<Bus, Series> schedules = ImmutableMap.builder();
    for (int index = 0; index < connections.size(); index++) {
      schedules.put(
          connections.get(index).bus(),
          Series.of(position.schedule(index, point::value))
              .times(position.compiled().units().powerMw()));
    }
    return schedules.buildOrThrow();
  }

  double cost() {
    return Settlement.cost(aggregator.risk(), scenarios);
  }

  AggregatorResult settle(Horizon horizon, Map<Bus, Series> prices) {
    return Settlement.of(aggregator, horizon, schedules, scenarios, prices);
  }
}
