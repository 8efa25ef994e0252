package org.dayahead.market.internal.engine;

import java.util.List;
import org.dayahead.market.ClearingMethod;
import org.dayahead.market.InvalidMarketException;
import org.dayahead.market.Market;
import org.dayahead.market.internal.master.Master;
import org.dayahead.market.internal.master.Position;
import org.dayahead.market.internal.master.Strategy;
import org.dayahead.market.internal.model.CompiledAggregator;
import org.dayahead.market.internal.model.Units;
import org.dayahead.market.internal.network.CycleGrid;
import org.dayahead.market.internal.network.Topology;
import org.dayahead.market.internal.program.Names;
import org.dayahead.market.internal.program.Run;
import org.dayahead.market.solver.LinearProgram;

/** The whole market as one linear program, for export and for the benchmark's baseline. */
public final class SingleProgram {
  private final Master master;
  private final CycleGrid grid;
  private final Units units;

  private SingleProgram(Market market, List<CompiledAggregator> compiled) {
    for (CompiledAggregator aggregator : compiled) {
      if (aggregator.hasContinuousSet()
          || aggregator.scenarios().stream().anyMatch(scenario -> !scenario.squares().isEmpty())) {
        throw new InvalidMarketException(
            aggregator.aggregator()
                + " has a continuous uncertainty set or a quadratic cost, which no one linear program holds; give it scenarios and piecewise costs");
      }
    }
    units = compiled.get(0).units();
    master = new Master(compiled, Strategy.exact(ClearingMethod.SINGLE_LP), Run.withoutSolving());
    grid = new CycleGrid(new Topology(market), master.program(), master.injections(), units);
  }

  /** Returns the program in the user's units, with a column for every variable. */
  public static SingleProgram plain(Market market) {
    return new SingleProgram(
        market,
        market.aggregators().stream()
            .map(aggregator -> CompiledAggregator.plain(aggregator, market.horizon()))
            .toList());
  }

  /**
   * Returns the program as {@link ClearingMethod#SINGLE_LP} solves it: scaled, and without fixed or
   * repeated columns.
   */
  public static SingleProgram lean(Market market) {
    return new SingleProgram(
        market,
        CompiledAggregator.scaled(market.aggregators(), market.horizon(), Run.withoutSolving()));
  }

  public LinearProgram linear() {
    return master.program().linear().build();
  }

  public Units units() {
    return units;
  }

  /** Names every column and row. */
  public void name(Names columns, Names rows) {
    for (Position position : master.positions()) {
      position.name(columns, rows);
    }
    grid.name(columns, rows);
  }
}
