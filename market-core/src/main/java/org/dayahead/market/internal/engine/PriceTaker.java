package org.dayahead.market.internal.engine;

import static java.lang.Double.POSITIVE_INFINITY;

import java.util.List;
import java.util.Map;
import org.dayahead.market.Aggregator;
import org.dayahead.market.AggregatorResult;
import org.dayahead.market.Bus;
import org.dayahead.market.Horizon;
import org.dayahead.market.Series;
import org.dayahead.market.internal.dispatch.ResourceFaults;
import org.dayahead.market.internal.master.Search;
import org.dayahead.market.internal.model.CompiledAggregator;
import org.dayahead.market.internal.model.Units;
import org.dayahead.market.internal.program.Run;
import org.dayahead.market.internal.program.Terms;
import org.dayahead.market.solver.LinearProgram;
import org.dayahead.market.solver.SolverResult;

/** One aggregator that buys and sells what it likes at given prices. */
public final class PriceTaker {
  private PriceTaker() {}

  /** Returns the schedule of the highest profit, with its dispatch. */
  public static AggregatorResult bestResponse(
      Aggregator aggregator, Horizon horizon, Map<Bus, Series> prices, Run run) {
    try (Search<?> search =
        solve(
            CompiledAggregator.scaled(List.of(aggregator), horizon, run).get(0),
            prices,
            POSITIVE_INFINITY,
            run)) {
      return Commitment.allAt(
              search.master().positions(), search.optimum().point(), search.optimum().proof(), run)
          .get(0)
          .settle(horizon, prices);
    }
  }

  /** Returns a tight upper bound on the profit of schedules within some power either way. */
  public static double highestProfit(
      CompiledAggregator compiled, Map<Bus, Series> prices, double withinMw, Run run) {
    try (Search<Units> search = solve(compiled, prices, withinMw, run)) {
      return -search.optimum().proof().objective() * search.exchange().money();
    }
  }

  private static Search<Units> solve(
      CompiledAggregator compiled, Map<Bus, Series> prices, double withinMw, Run run) {
    Aggregator aggregator = compiled.aggregator();
    Horizon horizon = compiled.horizon();
    Units units = compiled.units();
    Search<Units> search =
        Search.solve(
            List.of(compiled),
            false,
            (master, method) -> {
              for (Aggregator.Connection connection : aggregator.connections()) {
                Series price =
                    prices
                        .getOrDefault(connection.bus(), Series.constant(0))
                        .times(horizon.slotHours() / units.costPerMw());
                sellAt(
                    master.program().linear(),
                    master.injections().at(connection.bus()),
                    price,
                    withinMw / units.powerMw());
              }
              return units;
            },
            run);
    if (search.optimum().status() == SolverResult.Status.OPTIMAL) {
      return search;
    }
    search.close();
    throw search.optimum().status() == SolverResult.Status.UNBOUNDED
        ? ResourceFaults.unbounded(compiled.scenarios(), run)
        : Diagnosis.ofAggregator(compiled, run);
  }

  private static void sellAt(
      LinearProgram.Builder program, Terms[] exports, Series price, double within) {
    for (int slot = 0; slot < exports.length; slot++) {
      program.addRow(-exports[slot].constant(), -exports[slot].constant());
      exports[slot].addToRow(program, 0, 1);
      program.addTerm(program.addVariable(-within, within, -price.get(slot)), -1);
    }
  }
}
