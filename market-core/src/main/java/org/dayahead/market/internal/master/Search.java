package org.dayahead.market.internal.master;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.dayahead.market.ClearingMethod;
import org.dayahead.market.internal.model.CompiledAggregator;
import org.dayahead.market.internal.program.Run;
import org.dayahead.market.internal.program.Solved;
import org.dayahead.market.solver.SolverResult;

/**
 * A master program solved to its end, with its sessions still open.
 *
 * @param exchange what the schedules are tied to, such as a grid
 */
public record Search<E>(Master master, E exchange, Optimum optimum) implements AutoCloseable {
  /**
   * Solves by the run's method. The outcome is optimal, infeasible or unbounded.
   *
   * @param needsVertex whether to rule out cutting planes, whose optimum is exact only to their gap
   * @param tie ties a master's injections to a grid or to prices, by a method
   */
  public static <E> Search<E> solve(
      List<CompiledAggregator> aggregators,
      boolean needsVertex,
      BiFunction<Master, ClearingMethod, E> tie,
      Run run) {
    ClearingMethod method = run.options().method();
    Search<E> search = solveBy(method, aggregators, needsVertex, tie, run);
    if (search.optimum.status() != SolverResult.Status.UNBOUNDED
        || method == ClearingMethod.SINGLE_LP) {
      return search;
    }
    // What was left out may be what bounds the cost.
    search.close();
    return solveBy(ClearingMethod.SINGLE_LP, aggregators, true, tie, run);
  }

  private static <E> Search<E> solveBy(
      ClearingMethod method,
      List<CompiledAggregator> aggregators,
      boolean needsVertex,
      BiFunction<Master, ClearingMethod, E> tie,
      Run run) {
    Function<Master, E> tieByMethod = master -> tie.apply(master, method);
    boolean cuts =
        !needsVertex
            && aggregators.stream().anyMatch(aggregator -> CutPosition.suits(aggregator, method));
    if (!cuts && (method == ClearingMethod.SINGLE_LP || !Sample.pays(aggregators))) {
      return open(
          new Master(aggregators, Strategy.exact(method), run),
          tieByMethod,
          master -> Optimum.of(master.relax()));
    }
    Strategy sampled =
        Strategy.sampled(
            method,
            aggregator ->
                cuts ? CutPosition.suits(aggregator, method) : aggregator.scenarios().size() > 1);
    Search<E> sample =
        open(
            new Master(aggregators, sampled, run),
            tieByMethod,
            master -> Optimum.of(master.relax()));
    sample.close();
    Solved start = sample.optimum.point();
    if (!start.isOptimal()) {
      return sample;
    }
    if (!cuts) {
      return open(
          new Master(aggregators, Strategy.exact(method), run),
          tieByMethod,
          master -> {
            master.session().startFrom(Sample.guessDuals(master, sample.master, start));
            return Optimum.of(master.relax());
          });
    }
    return open(
        new Master(aggregators, Strategy.fastest(method), run),
        tieByMethod,
        master -> {
          List<CutPosition> positions = new ArrayList<>();
          List<double[]> exports = new ArrayList<>();
          for (int index = 0; index < aggregators.size(); index++) {
            Position inSample = sample.master.positions().get(index);
            if (master.positions().get(index) instanceof CutPosition position) {
              positions.add(position);
              exports.add(inSample.netExport(start::value));
            } else {
              inSample.blocks().keySet().forEach(master.positions().get(index)::include);
            }
          }
          return new CuttingPlanes(master, positions, exports, run).solve();
        });
  }

  private static <E> Search<E> open(
      Master master, Function<Master, E> tie, Function<Master, Optimum> solver) {
    try {
      E exchange = tie.apply(master);
      return new Search<>(master, exchange, solver.apply(master));
    } catch (RuntimeException | Error failure) {
      master.close();
      throw failure;
    }
  }

  @Override
  public void close() {
    master.close();
  }
}
