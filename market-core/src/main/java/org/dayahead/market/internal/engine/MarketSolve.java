package org.dayahead.market.internal.engine;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.dayahead.market.ClearingMethod;
import org.dayahead.market.Market;
import org.dayahead.market.Series;
import org.dayahead.market.SolverException;
import org.dayahead.market.internal.dispatch.ResourceFaults;
import org.dayahead.market.internal.master.Master;
import org.dayahead.market.internal.master.Position;
import org.dayahead.market.internal.master.Strategy;
import org.dayahead.market.internal.model.CompiledAggregator;
import org.dayahead.market.internal.model.Units;
import org.dayahead.market.internal.network.CycleGrid;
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

  private MarketSolve(Market market, Run run, Master master, Grid grid, Solved optimum) {
    this.market = market;
    this.run = run;
    this.units = master.positions().get(0).compiled().units();
    this.master = master;
    this.grid = grid;
    this.optimum = optimum;
  }

  /** Solves a market, or throws the exception that explains why it has no optimum. */
  static MarketSolve of(Market market, Strategy strategy, Run run) {
    List<CompiledAggregator> compiled =
        CompiledAggregator.scaled(market.aggregators(), market.horizon(), run);
    return attempt(market, compiled, strategy, run.options().method(), run);
  }

  private static MarketSolve attempt(
      Market market,
      List<CompiledAggregator> compiled,
      Strategy strategy,
      ClearingMethod method,
      Run run) {
    Master master = new Master(compiled, strategy, run);
    Solved solved;
    try {
      Grid grid =
          master.watch(
              new CycleGrid(
                  new Topology(market),
                  master.program(),
                  master.injections(),
                  compiled.get(0).units()));
      solved = master.solve();
      if (solved.isOptimal()) {
        return new MarketSolve(market, run, master, grid, solved);
      }
    } catch (RuntimeException | Error failure) {
      master.close();
      throw failure;
    }
    master.close();
    if (solved.result().status() == SolverResult.Status.INFEASIBLE) {
      throw Diagnosis.ofInfeasible(market, compiled, run);
    }
    if (method != ClearingMethod.SINGLE_LP) {
      // What was left out may be what bounds the cost.
      return attempt(
          market,
          compiled,
          Strategy.exact(ClearingMethod.SINGLE_LP),
          ClearingMethod.SINGLE_LP,
          run);
    }
    throw ResourceFaults.unbounded(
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
    optimum = master.solve();
    if (!optimum.isOptimal()) {
      throw new SolverException(
          "The solver '"
              + run.solver().name()
              + "' lost an optimum that it had found; try another solver");
    }
  }

  Allocation allocation() {
    return allocationAt(optimum);
  }

  private Allocation allocationAt(Solved point) {
    return allocationAt(point, optimum);
  }

  private Allocation allocationAt(Solved point, Solved duals) {
    double[][] flows = grid.flows(point);
    Map<String, Series> flowsMw = new HashMap<>();
    for (int line = 0; line < flows.length; line++) {
      flowsMw.put(market.lines().get(line).id(), Series.of(flows[line]).times(units.powerMw()));
    }
    return new Allocation(Commitment.allAt(master.positions(), point, duals, run), flowsMw);
  }

  /**
   * Looks among the equally cheap schedules for ones with fewer overlaps: a battery may be burning
   * a surplus that another aggregator could curtail for free. It spends the master program.
   */
  Allocation avoidOverlaps(Allocation allocation) {
    int rows = master.program().linear().rows();
    for (int index = 0; index < master.positions().size(); index++) {
      Position position = master.positions().get(index);
      List<ScenarioDispatch> scenarios = allocation.commitments().get(index).scenarios();
      if (!position.compiled().hasContinuousSet()) {
        IntStream.range(0, scenarios.size())
            .filter(scenario -> scenarios.get(scenario).overlaps())
            .limit(MOST_OVERLAPS_INCLUDED)
            .forEach(position::include);
      }
    }
    if (master.program().linear().rows() > rows) {
      solveAgain();
    }
    double allowedCost =
        allocation.cost()
            + Tolerances.DELIVERY * Math.max(units.money(), Math.abs(allocation.cost()));
    return TieBreak.avoidOverlaps(master.program(), optimum, master::solve)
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
