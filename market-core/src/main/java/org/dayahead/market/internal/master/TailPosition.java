package org.dayahead.market.internal.master;

import static java.lang.Double.POSITIVE_INFINITY;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.dayahead.market.internal.dispatch.Delivery;
import org.dayahead.market.internal.dispatch.Dispatcher;
import org.dayahead.market.internal.model.CompiledAggregator;
import org.dayahead.market.internal.model.RiskWeights;
import org.dayahead.market.internal.network.Injections;
import org.dayahead.market.internal.program.Names;
import org.dayahead.market.internal.program.Program;
import org.dayahead.market.internal.program.Run;
import org.dayahead.market.internal.program.Tolerances;

/**
 * The worst case or the CVaR: a threshold that each scenario's cost stays below, or under CVaR
 * exceeds at a price. Only scenarios above the threshold, or undeliverable, matter, so the others
 * can be left out until an inspection finds them.
 */
class TailPosition extends Position {
  final int thresholdColumn;

  private final double[] probabilities;
  private final double level;
  private double underestimate;

  TailPosition(
      CompiledAggregator compiled, Program program, Injections injections, boolean generate) {
    super(compiled, program);
    probabilities = compiled.probabilities();
    level = compiled.aggregator().risk().level();
    addSchedule(injections);
    thresholdColumn = program.addFreeVariable(1);
    // With less than the tail's probability written out, the threshold could fall for ever.
    double covered = 0;
    for (int scenario :
        generate
            ? compiled.scenariosByEnergy()
            : IntStream.range(0, probabilities.length).boxed().toList()) {
      include(scenario);
      covered += probabilities[scenario];
      if (generate && covered >= 1 - level) {
        break;
      }
    }
  }

  @Override
  public final void include(int scenario) {
    if (blocks().containsKey(scenario)) {
      return;
    }
    embedDelivering(scenario, 0).addCostRow(linear, 0);
    linear.addTerm(thresholdColumn, -1);
    if (level < 1) {
      linear.addTerm(
          linear.addVariable(0, POSITIVE_INFINITY, probabilities[scenario] / (1 - level)), -1);
    }
  }

  @Override
  List<Runnable> inspect(IntToDoubleFunction point, Run run) {
    underestimate = 0;
    if (blocks().size() == compiled.scenarios().size()) {
      return List.of();
    }
    Dispatcher dispatcher = dispatcher(point, run);
    return dispatcher.tasks(
        (solver, scenario) -> {
          if (!blocks().containsKey(scenario)) {
            dispatcher.quickly(solver, scenario);
          }
        });
  }

  @Override
  boolean tighten(IntToDoubleFunction point, Run run) {

    Dispatcher dispatcher = dispatcher(point, run);
    double threshold = point.applyAsDouble(thresholdColumn);
    double[] excess = new double[probabilities.length];
    for (int scenario = 0; scenario < excess.length; scenario++) {
      if (blocks().containsKey(scenario)) {
        continue;
      }
      Delivery delivery = dispatcher.delivery(scenario);
      if (!delivery.isDelivered()) {
        excess[scenario] = Math.max(Double.MIN_NORMAL, delivery.penalisedCost() - threshold);
        underestimate = POSITIVE_INFINITY;
      } else if (Tolerances.isAbove(delivery.cost(), threshold)
          && (level == 1 || probabilities[scenario] > 0)) {
        excess[scenario] = delivery.cost() - threshold;
        underestimate =
            level == 1
                ? Math.max(underestimate, excess[scenario])
                : underestimate + excess[scenario] * probabilities[scenario] / (1 - level);
      }
    }
    // Few at first, since one scenario often settles many others; more as the count shows that it
    // does not.
    List<Integer> worst =
        RiskWeights.costliestFirst(excess).stream()
            .filter(scenario -> excess[scenario] > 0)
            .limit(1 + blocks().size())
            .toList();
    worst.forEach(this::include);
    return !worst.isEmpty();
  }

  @Override
  public void name(Names columns, Names rows) {
    super.name(columns, rows);
    String id = compiled.aggregator().id();
    columns.put(thresholdColumn, id, level == 1 ? "worstCost" : "valueAtRisk");
    blocks()
        .forEach(
            (scenario, block) -> {
              rows.put(deliveryRow(block, slots), id, "cost", Names.scenario(scenario));
              if (level < 1) {
                columns.put(
                    block.firstColumn() + block.scenario().linear().variables(),
                    id,
                    "excessCost",
                    Names.scenario(scenario));
              }
            });
  }

  @Override
  final boolean isTestedBy(IntToDoubleFunction direction) {
    return direction.applyAsDouble(thresholdColumn) < -Tolerances.ZERO
        || Arrays.stream(netExport(direction)).anyMatch(step -> Math.abs(step) > Tolerances.ZERO);
  }

  @Override
  double underestimate() {
    return underestimate;
  }
}
