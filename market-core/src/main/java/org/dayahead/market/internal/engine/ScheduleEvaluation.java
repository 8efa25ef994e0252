package org.dayahead.market.internal.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.dayahead.market.Aggregator;
import org.dayahead.market.Horizon;
import org.dayahead.market.Imbalance;
import org.dayahead.market.Series;
import org.dayahead.market.internal.dispatch.Delivery;
import org.dayahead.market.internal.dispatch.Dispatcher;
import org.dayahead.market.internal.model.CompiledAggregator;
import org.dayahead.market.internal.model.ScenarioProgram;
import org.dayahead.market.internal.model.Units;
import org.dayahead.market.internal.program.Run;
import org.dayahead.market.internal.program.Tolerances;
import org.dayahead.market.internal.result.ScenarioDispatch;
import org.dayahead.market.internal.robust.RealisationSearch;

/**
 * An aggregator's dispatch of one net export in each of its scenarios, without a market.
 *
 * @param marginalCosts each scenario's slope, per MWh
 * @param imbalances what the scenarios miss at the least
 */
public record ScheduleEvaluation(
    List<ScenarioDispatch> scenarios, List<Series> marginalCosts, List<Imbalance> imbalances) {
  /**
   * Evaluates a net export. Under a continuous set the scenarios are the forecast and ever worse
   * realisations, up to the worst or one that fails.
   */
  public static ScheduleEvaluation of(
      Aggregator aggregator, Horizon horizon, Series netExportMw, Run run) {
    return of(
        CompiledAggregator.scaledFor(aggregator, horizon, netExportMw.map(Math::abs).max(), run),
        netExportMw,
        run);
  }

  /** Evaluates a net export in a compiled aggregator's scenarios. */
  public static ScheduleEvaluation of(CompiledAggregator compiled, Series netExportMw, Run run) {
    Horizon horizon = compiled.horizon();
    Units units = compiled.units();
    double[] export =
        Series.generate(horizon.slots(), slot -> netExportMw.get(slot) / units.powerMw()).toArray();
    try (Dispatcher dispatcher = new Dispatcher(compiled, run)) {
      dispatchAll(dispatcher, export, run);
      if (compiled.hasContinuousSet()) {
        addWorstRealisations(compiled, dispatcher, export, run);
      }
      double[] probabilities = compiled.probabilities();
      ScheduleEvaluation evaluation =
          new ScheduleEvaluation(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
      for (int scenario = 0; scenario < probabilities.length; scenario++) {
        Delivery delivery = dispatcher.delivery(scenario);
        evaluation.scenarios.add(
            new ScenarioDispatch(delivery.scenario(), delivery.values(), probabilities[scenario]));
        evaluation.marginalCosts.add(
            Series.generate(export.length, delivery::marginalCost)
                .times(units.pricePerMwh(horizon)));
        for (int slot = 0; !delivery.isDelivered() && slot < export.length; slot++) {
          if (Math.abs(delivery.shortfall(slot)) > Tolerances.ZERO) {
            evaluation.imbalances.add(
                Imbalance.inScenario(
                    compiled.aggregator().id(),
                    scenario,
                    slot,
                    delivery.shortfall(slot) * units.powerMw()));
          }
        }
      }
      return evaluation;
    }
  }

  private static void dispatchAll(Dispatcher dispatcher, double[] export, Run run) {
    dispatcher.aimAt(export);
    run.inParallel(
        dispatcher.tasks(
            (solver, scenario) -> solver.withoutOverlap(dispatcher.exactly(solver, scenario))));
  }

  private static void addWorstRealisations(
      CompiledAggregator compiled, Dispatcher dispatcher, double[] export, Run run) {
    try (RealisationSearch search = new RealisationSearch(compiled, run)) {
      while (true) {
        List<Delivery> deliveries =
            IntStream.range(0, compiled.scenarios().size()).mapToObj(dispatcher::delivery).toList();
        if (!deliveries.stream().allMatch(Delivery::isDelivered)) {
          return;
        }
        double worstCost = deliveries.stream().mapToDouble(Delivery::cost).max().orElseThrow();
        List<ScenarioProgram> worse = search.climb(export, worstCost);
        worse = worse.isEmpty() ? search.prove(export, worstCost).stream().toList() : worse;
        if (worse.isEmpty()) {
          return;
        }
        worse.forEach(compiled::addScenario);
        dispatchAll(dispatcher, export, run);
      }
    }
  }
}
