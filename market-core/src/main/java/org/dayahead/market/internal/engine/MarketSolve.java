package org.dayahead.market.internal.engine;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.dayahead.market.Market;
import org.dayahead.market.Series;
import org.dayahead.market.SolverException;
import org.dayahead.market.internal.dispatch.ResourceFaults;
import org.dayahead.market.internal.master.Master;
import org.dayahead.market.internal.master.Position;
import org.dayahead.market.internal.master.Search;
import org.dayahead.market.internal.model.CompiledAggregator;
import org.dayahead.market.internal.model.Units;
import org.dayahead.market.internal.network.Grid;
import org.dayahead.market.internal.network.Topology;
import org.dayahead.market.internal.program.Run;
import org.dayahead.market.internal.program.Solved;
import org.dayahead.market.internal.program.TieBreak;
import org.dayahead.market.internal.program.Tolerances;
import org.dayahead.market.internal.result.ScenarioDispatch;
import org.dayahead.market.solver.SolverResult;

/** A market whose master program has been solved, with the solver's sessions still open. */
final class MarketSolve implements AutoCloseable {
  /**
   * How many overlapping scenarios of one aggregator are written out to look for a better schedule.
   */
  private static final int MOST_OVERLAPS_INCLUDED = 20;

  private final Market market;
  private final Run run;
  private final Units units;
  private final Master master;
  private final Grid grid;
  private Solved optimum;
  private Solved point;

  private MarketSolve(Market market, Run run, Search<Grid> search) {
    this.market = market;
    this.run = run;
    this.master = search.master();
    this.units = master.positions().get(0).compiled().units();
    this.grid = search.exchange();
    this.optimum = search.optimum().proof();
    this.point = search.optimum().point();
  }

  /**
   * Solves a market, or throws the exception that explains why it has no optimum.
   *
   * @param needsVertex whether all valid prices are to be read from the optimum
   */
  static MarketSolve of(Market market, boolean needsVertex, Run run) {
    List<CompiledAggregator> compiled =
        CompiledAggregator.scaled(market.aggregators(), market.horizon(), run);
    Topology topology = new Topology(market);
    Units units = compiled.get(0).units();
    Search<Grid> search =
        Search.solve(
            compiled,
            needsVertex,
            (master, method) ->
                master.watch(
                    Grid.of(topology, master.program(), master.injections(), units, method)),
            run);
    if (search.optimum().status() == SolverResult.Status.OPTIMAL) {
      return new MarketSolve(market, run, search);
    }
    search.close();
    throw search.optimum().status() == SolverResult.Status.INFEASIBLE
        ? Diagnosis.ofInfeasible(market, compiled, run)
        : ResourceFaults.unbounded(
            compiled.stream().flatMap(each -> each.scenarios().stream()).toList(), run);
  }

  Market market() {
    return market;
  }

  Run run() {
    return run;
  }

  Units units() {
    return units;
  }

  Master master() {
    return master;
  }

  Grid grid() {
    return grid;
  }

  /** Returns the master's optimum, whose duals are valid prices. */
  Solved optimum() {
    return optimum;
  }

  /** Returns a proven lower bound on the social cost. */
  double lowerBound() {
    return optimum.objective() * units.money();
  }

  /** Solves again after the master has grown by rows that leave its cost as it is. */
  void solveAgain() {
    optimum = master.relax();
    point = optimum;
    if (!optimum.isOptimal()) {
      throw new SolverException(
          "The solver '"
              + run.solver().name()
              + "' lost an optimum that it had found; try another solver");
    }
  }

  Allocation allocation() {
    return allocationAt(point);
  }

  private Allocation allocationAt(Solved at) {
    double[][] flows = grid.flows(at);
    Map<String, Series> flowsMw = new HashMap<>();
    for (int line = 0; line < flows.length; line++) {
      flowsMw.put(market.lines().get(line).id(), Series.of(flows[line]).times(units.powerMw()));
    }
    double[][] counterflows = grid.counterflows(at);
    Map<String, Series> counterflowsMw = new LinkedHashMap<>();
    for (int line = 0; line < flows.length; line++) {
      Series both =
          Series.of(counterflows[line])
              .map(sent -> sent > Tolerances.ZERO ? sent * units.powerMw() : 0);
      if (both.max() > 0) {
        counterflowsMw.put(market.lines().get(line).id(), both);
      }
    }
    return new Allocation(
        Commitment.allAt(master.positions(), at, optimum, run), flowsMw, counterflowsMw);
  }

  /**
   * Looks among the equally cheap schedules for ones with fewer overlaps: a battery may be burning
   * a surplus that another aggregator could curtail for free. It spends the master program.
   */
  Allocation avoidOverlaps(Allocation allocation) {

    for (int index = 0; index < master.positions().size(); index++) {
      Position position = master.positions().get(index);
      List<ScenarioDispatch> scenarios = allocation.commitments().get(index).scenarios();
      if (scenarios.stream().noneMatch(ScenarioDispatch::overlaps)) {
        if (allocation.counterflowsMw().isEmpty()) {
          position.holdIfApproximate(point);
        }
      } else if (!position.compiled().hasContinuousSet()) {
        IntStream.range(0, scenarios.size())
            .filter(scenario -> scenarios.get(scenario).overlaps())
            .limit(MOST_OVERLAPS_INCLUDED)
            .forEach(position::include);
      }
    }
    solveAgain();
    double allowedCost =
        allocation.cost()
            + Tolerances.DELIVERY * Math.max(units.money(), Math.abs(allocation.cost()));
    return TieBreak.avoidOverlaps(master.program(), optimum, master::relax)
        .map(this::allocationAt)
        .filter(
            other ->
                other.isDelivered()
                    && other.cost() <= allowedCost
                    && other.overlaps() < allocation.overlaps())
        .orElse(allocation);
  }

  @Override
  public void close() {
    master.close();
  }
}
