package org.dayahead.market.internal.master;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import org.dayahead.market.Imbalance;
import org.dayahead.market.internal.model.Block;
import org.dayahead.market.internal.model.CompiledAggregator;
import org.dayahead.market.internal.model.RiskWeights;
import org.dayahead.market.internal.network.Injections;
import org.dayahead.market.internal.program.Program;
import org.dayahead.market.internal.program.Run;
import org.dayahead.market.internal.program.Slack;
import org.dayahead.market.internal.program.Solved;
import org.dayahead.market.internal.program.Tolerances;

/**
 * An aggregator without costs whose scenarios may miss the schedule at a price. It explains
 * infeasibility.
 */
public final class ElasticPosition extends Position {
  /**
   * Above the price of imbalance at a bus, so that an aggregator is blamed only for what no bus can
   * mend.
   */
  private static final double IMBALANCE_PRICE = 1.01;

  private final Map<Integer, Integer> firstSlackColumn = new TreeMap<>();
  private double[] imbalances = new double[0];

  ElasticPosition(CompiledAggregator compiled, Program program, Injections injections) {
    super(compiled, program);
    addSchedule(injections);
    include(compiled.scenariosByEnergy().get(0));
  }

  @Override
  public void include(int scenario) {
    Block block = embed(scenario, 0);
    firstSlackColumn.put(scenario, linear.variables());
    for (int slot = 0; slot < slots; slot++) {
      addDeliveryRow(block, slot);
      Slack.addToRow(linear, IMBALANCE_PRICE);
    }
  }

  @Override
  List<Runnable> inspect(IntToDoubleFunction point, Run run) {
    double[] found = new double[compiled.scenarios().size()];
    double[] export = netExport(point);
    imbalances = found;
    return dispatcher(point, run)
        .tasks(
            (solver, scenario) -> {
              if (!blocks().containsKey(scenario)) {
                found[scenario] =
                    solver.leastImbalance(compiled.scenarios().get(scenario), export).imbalance();
              }
            });
  }

  @Override
  boolean tighten(IntToDoubleFunction point, Run run) {
    List<Integer> worst =
        RiskWeights.costliestFirst(imbalances).stream()
            .filter(scenario -> imbalances[scenario] > Tolerances.ZERO)
            .limit(2L * blocks().size())
            .toList();
    worst.forEach(this::include);
    return !worst.isEmpty();
  }

  /** Returns what its scenarios miss at an optimum. */
  public List<Imbalance> imbalances(Solved optimum) {
    List<Imbalance> found = new ArrayList<>();
    firstSlackColumn.forEach(
        (scenario, first) -> {
          for (int slot = 0; slot < slots; slot++) {
            double shortfall = Slack.shortfall(optimum, first + 2 * slot);
            if (Math.abs(shortfall) > Tolerances.ZERO) {
              found.add(
                  Imbalance.inScenario(
                      compiled.aggregator().id(),
                      scenario,
                      slot,
                      shortfall * compiled.units().powerMw()));
            }
          }
        });
    return found;
  }
}
