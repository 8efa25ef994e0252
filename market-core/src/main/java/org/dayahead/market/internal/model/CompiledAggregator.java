package org.dayahead.market.internal.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.dayahead.market.Aggregator;
import org.dayahead.market.Horizon;
import org.dayahead.market.Resource;
import org.dayahead.market.Series;
import org.dayahead.market.Uncertain;
import org.dayahead.market.internal.program.Run;

/**
 * An aggregator as one program for each scenario. Under a continuous set, scenarios are added as
 * they are found.
 */
public final class CompiledAggregator {
  private final Aggregator aggregator;
  private final Horizon horizon;
  private final ScenarioProgram shared;
  private final List<Resource<?>> varying;
  private final List<ScenarioProgram> scenarios = new ArrayList<>();

  /** An aggregator's formulations in its first scenario, from which the units are taken. */
  private record Draft(Aggregator aggregator, List<Formulation> shared, List<Formulation> varying) {
    static Draft of(Aggregator aggregator, Horizon horizon, Predicate<Resource<?>> varies) {
      Draft draft = new Draft(aggregator, new ArrayList<>(), new ArrayList<>());
      for (Resource<?> resource : aggregator.resources()) {
        boolean isVarying = varies.test(resource);
        (isVarying ? draft.varying : draft.shared)
            .add(
                Formulation.of(
                    resource,
                    horizon,
                    realised(resource, 0, horizon),
                    () -> isVarying ? " in scenario 0" : ""));
      }
      return draft;
    }
  }

  private CompiledAggregator(
      Draft draft, Horizon horizon, Units units, boolean compact, Runnable checkStop) {
    this.aggregator = draft.aggregator();
    this.horizon = horizon;
    this.shared = new Assembler(units, horizon.slots()).assemble(draft.shared(), compact);
    this.varying = draft.varying().stream().<Resource<?>>map(Formulation::resource).toList();
    scenarios.add(
        varying.isEmpty() ? shared : new Assembler(shared).assemble(draft.varying(), false));
    for (int index = 1; index < aggregator.scenarioCount(); index++) {
      checkStop.run();
      int scenario = index;
      scenarios.add(
          compile(
              resource -> realised(resource, scenario, horizon), () -> " in scenario " + scenario));
    }
  }

  /** Compiles aggregators in common units. */
  public static List<CompiledAggregator> scaled(
      List<Aggregator> aggregators, Horizon horizon, Run run) {
    return scaled(aggregators, horizon, run, CompiledAggregator::isUncertain);
  }

  /**
   * Compiles aggregators in common units, ready to {@link #compile} other values for some
   * resources.
   */
  public static List<CompiledAggregator> scaled(
      List<Aggregator> aggregators, Horizon horizon, Run run, Predicate<Resource<?>> varies) {
    List<Draft> drafts =
        run.mapInParallel(aggregators, aggregator -> Draft.of(aggregator, horizon, varies));
    List<Formulation> all = new ArrayList<>();
    for (Draft draft : drafts) {
      all.addAll(draft.shared());
      all.addAll(draft.varying());
    }
    Units units = Units.typicalOf(all);
    return run.mapInParallel(
        drafts, draft -> new CompiledAggregator(draft, horizon, units, true, run::checkStop));
  }

  /** Compiles an aggregator in the user's units, with a column of its own for every variable. */
  public static CompiledAggregator plain(Aggregator aggregator, Horizon horizon) {
    return new CompiledAggregator(
        Draft.of(aggregator, horizon, CompiledAggregator::isUncertain),
        horizon,
        Units.NONE,
        false,
        () -> {});
  }

  /** Returns whether a resource differs between scenarios. */
  public static boolean isUncertain(Resource<?> resource) {
    for (Uncertain uncertain : resource.uncertainties()) {
      if (uncertain.kind() == Uncertain.Kind.SET || uncertain.scenarios().size() > 1) {
        return true;
      }
    }
    return false;
  }

  /** Returns a resource's series in one of the listed scenarios. A set gives its forecast. */
  public static List<Series> realised(Resource<?> resource, int scenario, Horizon horizon) {
    return realised(resource.uncertainties(), scenario, horizon);
  }

  /** Returns each series in one of the listed scenarios, with a value for each slot. */
  public static List<Series> realised(
      List<Uncertain> uncertainties, int scenario, Horizon horizon) {
    List<Series> realised = new ArrayList<>();
    for (Uncertain uncertain : uncertainties) {
      Series series = uncertain.scenarios().get(uncertain.scenarios().size() == 1 ? 0 : scenario);
      realised.add(series.isConstant() ? Series.generate(horizon.slots(), series::get) : series);
    }
    return List.copyOf(realised);
  }

  /** Returns the program for any values of the uncertain series. */
  public ScenarioProgram compile(
      Function<Resource<?>, List<Series>> realised, Supplier<String> where) {
    List<Formulation> formulations = new ArrayList<>();
    for (Resource<?> resource : varying) {
      formulations.add(Formulation.of(resource, horizon, realised.apply(resource), where));
    }
    return new Assembler(shared).assemble(formulations, false);
  }

  /** Adds a realisation of a continuous set as a scenario, and returns its index. */
  public int addScenario(ScenarioProgram realisation) {
    scenarios.add(realisation);
    return scenarios.size() - 1;
  }

  public Aggregator aggregator() {
    return aggregator;
  }

  public Horizon horizon() {
    return horizon;
  }

  public Units units() {
    return shared.units();
  }

  public List<ScenarioProgram> scenarios() {
    return scenarios;
  }

  public boolean hasContinuousSet() {
    for (Resource<?> resource : varying) {
      if (resource.uncertainties().stream()
          .anyMatch(uncertain -> uncertain.kind() == Uncertain.Kind.SET)) {
        return true;
      }
    }
    return false;
  }

  /** Returns the probabilities, made to sum to 1 exactly. */
  public double[] probabilities() {
    double[] probabilities = new double[scenarios.size()];
    if (hasContinuousSet()) {
      Arrays.fill(probabilities, 1.0 / probabilities.length);
    } else {
      List<Double> given = aggregator.probabilities();
      double sum = given.stream().mapToDouble(Double::doubleValue).sum();
      Arrays.setAll(probabilities, scenario -> given.get(scenario) / sum);
    }
    return probabilities;
  }

  /**
   * Returns the scenarios from the least available energy to the most, which is roughly from worst
   * to best.
   */
  public List<Integer> scenariosByEnergy() {
    double[] energy = scenarios.stream().mapToDouble(ScenarioProgram::mostEnergy).toArray();
    return IntStream.range(0, energy.length)
        .boxed()
        .sorted(Comparator.comparingDouble(scenario -> energy[scenario]))
        .toList();
  }
}
