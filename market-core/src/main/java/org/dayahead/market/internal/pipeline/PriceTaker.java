package org.dayahead.market.internal.pipeline;

import static java.lang.Double.POSITIVE_INFINITY;

import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.dayahead.market.Aggregator;
import org.dayahead.market.AggregatorResult;
import org.dayahead.market.Bus;
import org.dayahead.market.Horizon;
import org.dayahead.market.Market;
import org.dayahead.market.Resource;
import org.dayahead.market.ResourceModel;
import org.dayahead.market.Series;
import org.dayahead.market.Solution;
import org.dayahead.market.Variable;
import org.dayahead.market.internal.compile.AggregatorModel;
import org.dayahead.market.internal.compile.MarketModel;
import org.dayahead.market.internal.compile.Prices;
import org.dayahead.market.internal.compile.Rules;
import org.dayahead.market.internal.compile.Units;
import org.dayahead.market.internal.dispatch.ScenarioDispatch;
import org.dayahead.market.internal.optimise.Decisions;
import org.dayahead.market.internal.optimise.WorkingSet;
import org.dayahead.market.internal.plan.Plan;
import org.dayahead.market.internal.plan.Planner;
import org.dayahead.market.internal.run.Run;
import org.dayahead.market.internal.settle.Settlement;

/**
 * What an aggregator or the network does at given prices. That is the optimum of a market in which
 * a counterparty at each bus buys and sells any amount at its price.
 */
public final class PriceTaker {
  private PriceTaker() {}

  /** Buys and sells up to some power at given prices. */
  private record Counterparty(String id, Series pricePerMwh, double withinMw)
      implements Resource<Series> {
    @Override
    public Function<Solution, Series> formulate(ResourceModel model) {
      List<Variable> soldMw = model.variables("soldMw", -withinMw, withinMw);
      for (int slot = 0; slot < model.slots(); slot++) {
        model.inject(slot, soldMw.get(slot));
        model.cost(soldMw.get(slot).times(pricePerMwh.get(slot) * model.slotHours()));
      }
      return solution -> solution.series(soldMw);
    }
  }

  /** Adds a counterparty at each of some buses, after any aggregators that are compiled already. */
  private static MarketModel withCounterparties(
      Market.Builder market,
      List<AggregatorModel> compiled,
      Map<Bus, Counterparty> counterparties,
      Prices prices,
      Horizon horizon,
      Units units,
      Run run) {
    List<AggregatorModel> all = new ArrayList<>(compiled);
    counterparties.forEach(
        (bus, counterparty) -> {
          Aggregator owner =
              Aggregator.builder(counterparty.id()).connect(bus).add(counterparty).build();
          market.add(owner);
          all.add(AggregatorModel.scaled(owner, Rules.of(horizon), units, run));
        });
    return MarketModel.of(market.horizon(horizon).build(), all, Optional.of(prices));
  }

  private static Counterparty counterparty(Bus bus, Prices prices, double withinMw) {
    // The character 0 keeps the id apart from any user's.
    return new Counterparty("\0market at " + bus.id(), prices.energyAt(bus), withinMw);
  }

  private static MarketModel alone(AggregatorModel model, Prices prices, double withinMw, Run run) {
    List<Bus> buses = Lists.transform(model.aggregator().connections(), Aggregator.Connection::bus);
    Market.Builder market = Market.builder().add(model.aggregator());
    model.deliverables().reserves().forEach(market::add);
    return withCounterparties(
        market,
        List.of(model),
        Maps.toMap(buses, bus -> counterparty(bus, prices, withinMw)),
        prices,
        model.horizon(),
        model.units(),
        run);
  }

  private static Attempts attempts(MarketModel market, Run run) {
    return new Attempts(
        market, market.aggregators().get(0).aggregator() + " has no realizable schedule", run);
  }

  /** Returns the schedule of the highest profit, with its dispatch. */
  public static AggregatorResult bestResponse(
      Aggregator aggregator, Horizon horizon, Prices prices, Run run) {
    MarketModel market =
        alone(
            AggregatorModel.scaled(List.of(aggregator), Rules.of(horizon), run).get(0),
            prices,
            POSITIVE_INFINITY,
            run);
    return attempts(market, run)
        .first(
            Planner.plans(market, Plan.Goal.SCHEDULES, run.options().method()),
            WorkingSet.emptyFor(market),
            optimum ->
                Settlement.of(
                    Pipeline.allocate(market, optimum, run).aggregators().get(0), horizon, prices));
  }

  /**
   * Returns a tight upper bound on the profit of schedules within some power either way.
   *
   * @param result its cleared result, whose realisations start the search. If a decision rule
   *     guarantees it, only such schedules count.
   */
  public static double highestProfit(
      AggregatorModel model, AggregatorResult result, Prices prices, double withinMw, Run run) {
    MarketModel market = alone(model, prices, withinMw, run);
    List<Plan> plans = Planner.plans(market, Plan.Goal.COST, run.options().method());
    List<WorkingSet> start = WorkingSet.emptyFor(market);
    if (Settlement.isGuaranteed(result)) {
      plans =
          Planner.withDecisionRules(
              plans.get(0), BitSet.valueOf(new long[] {1}), run.options().method());
    } else if (model.hasContinuousSet()) {
      start.set(
          0,
          start
              .get(0)
              .withRealisations(
                  result.scenarios().stream()
                      .map(scenario -> ScenarioDispatch.of(scenario).program())
                      .toList()));
    }
    return attempts(market, run)
        .first(plans, start, optimum -> -optimum.lowerBound() * model.units().money());
  }

  /**
   * Returns the highest rent in each slot that the lines together could earn, as one operator who
   * buys and sells at the buses within Kirchhoff's laws and the outage limits.
   *
   * @param withinMw the most that it may trade at each bus
   */
  public static double[] highestRents(
      Market cleared, Prices prices, Map<Bus, Double> withinMw, Units units, Run run) {
    Market.Builder lines = Market.builder().outages(cleared.outages());
    cleared.buses().forEach(lines::add);
    cleared.lines().forEach(lines::add);
    Map<Bus, Counterparty> counterparties = new LinkedHashMap<>();
    withinMw.forEach((bus, mw) -> counterparties.put(bus, counterparty(bus, prices, mw)));
    MarketModel market =
        withCounterparties(lines, List.of(), counterparties, prices, cleared.horizon(), units, run);
    return new Attempts(market, "The lines carry no flows", run)
        .first(
            Planner.plans(market, Plan.Goal.COST, run.options().method()),
            WorkingSet.emptyFor(market),
            optimum -> {
              double[] rents = new double[market.slots()];
              for (Decisions.OfAggregator trader : optimum.decisions().aggregators()) {
                Series price =
                    prices.energyAt(trader.model().aggregator().connections().get(0).bus());
                Arrays.setAll(
                    rents,
                    slot ->
                        rents[slot]
                            - price.get(slot)
                                * trader.firmQuantities()[slot]
                                * units.powerMw()
                                * cleared.horizon().slotHours());
              }
              return rents;
            });
  }
}
