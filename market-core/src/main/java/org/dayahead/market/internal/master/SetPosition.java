package org.dayahead.market.internal.master;

import static java.lang.Double.POSITIVE_INFINITY;

import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.dayahead.market.Series;
import org.dayahead.market.internal.dispatch.Dispatcher;
import org.dayahead.market.internal.model.CompiledAggregator;
import org.dayahead.market.internal.model.ScenarioProgram;
import org.dayahead.market.internal.network.Injections;
import org.dayahead.market.internal.program.Program;
import org.dayahead.market.internal.program.Run;
import org.dayahead.market.internal.program.Solved;
import org.dayahead.market.internal.program.Tolerances;
import org.dayahead.market.internal.robust.RealisationSearch;
import org.jspecify.annotations.Nullable;

/**
 * The worst case over continuous sets: the forecast, and the realisations that a search finds to
 * rule the optimum out.
 */
final class SetPosition extends TailPosition {
  private @Nullable RealisationSearch search;
  private List<ScenarioProgram> found = List.of();
  private Series provenExport = Series.of();
  private double provenThreshold;

  SetPosition(CompiledAggregator compiled, Program program, Injections injections) {
    super(compiled, program, injections, false);
  }

  private RealisationSearch search(Run run) {
    if (search == null) {
      search = new RealisationSearch(compiled, run);
    }
    return search;
  }

  @Override
  List<Runnable> inspect(IntToDoubleFunction point, Run run) {
    return List.of(
        () ->
            found =
                isProven(point)
                    ? List.of()
                    : search(run).climb(netExport(point), point.applyAsDouble(thresholdColumn)));
  }

  @Override
  List<Runnable> inspectThoroughly(IntToDoubleFunction point, Run run) {
    return isProven(point)
        ? List.of()
        : List.of(
            () -> {
              found =
                  search(run).prove(netExport(point), point.applyAsDouble(thresholdColumn)).stream()
                      .toList();
              if (found.isEmpty()) {
                provenExport = Series.of(netExport(point));
                provenThreshold = point.applyAsDouble(thresholdColumn);
              }
            });
  }

  private boolean isProven(IntToDoubleFunction point) {
    return Dispatcher.isSame(provenExport.toArray(), netExport(point))
        && !Tolerances.isAbove(provenThreshold, point.applyAsDouble(thresholdColumn));
  }

  @Override
  boolean tighten(IntToDoubleFunction point, Run run) {
    boolean grew = !found.isEmpty();
    found.forEach(realisation -> include(compiled.addScenario(realisation)));
    found = List.of();
    return grew;
  }

  @Override
  double underestimate() {
    return POSITIVE_INFINITY;
  }

  /** A realisation binds if delivering in it, or its cost, has a price. */
  @Override
  public List<Integer> reportedScenarios(Solved optimum) {
    return blocks().entrySet().stream()
        .filter(
            entry ->
                IntStream.rangeClosed(0, slots)
                    .map(slot -> deliveryRow(entry.getValue(), slot))
                    .anyMatch(
                        row ->
                            row < optimum.program().rows()
                                && Math.abs(optimum.dual(row)) > Tolerances.ZERO))
        .map(Map.Entry::getKey)
        .toList();
  }

  @Override
  public void close() {
    super.close();
    if (search != null) {
      search.close();
    }
  }
}
