package org.dayahead.market.analysis;

import static java.lang.Double.POSITIVE_INFINITY;

import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.dayahead.market.Aggregator;
import org.dayahead.market.AggregatorResult;
import org.dayahead.market.Bus;
import org.dayahead.market.Clearing;
import org.dayahead.market.ClearingMethod;
import org.dayahead.market.Horizon;
import org.dayahead.market.Line;
import org.dayahead.market.Market;
import org.dayahead.market.Series;
import org.dayahead.market.internal.engine.PriceTaker;
import org.dayahead.market.internal.engine.ScheduleEvaluation;
import org.dayahead.market.internal.model.CompiledAggregator;
import org.dayahead.market.internal.model.Units;
import org.dayahead.market.internal.network.Grid;
import org.dayahead.market.internal.network.Injections;
import org.dayahead.market.internal.network.Topology;
import org.dayahead.market.internal.program.Program;
import org.dayahead.market.internal.program.ProgramSession;
import org.dayahead.market.internal.program.Run;
import org.dayahead.market.internal.program.Tolerances;
import org.dayahead.market.internal.result.Largest;
import org.dayahead.market.internal.result.LineEnds;
import org.dayahead.market.internal.result.PhysicalChecks;
import org.dayahead.market.internal.result.Settlement;

/** The part of an audit that is about money. */
final class EconomicChecks {
  private final Clearing clearing;
  private final Market market;
  private final Horizon horizon;
  private final Map<Bus, Series> prices;
  private final Run run;
  private final double tolerance;

  /**
   * Deviations are searched within this power. By convexity a better one would show nearby too, and
   * the limit keeps rounding in the prices from paying without end on an unlimited connection.
   */
  private final double withinMw;

  EconomicChecks(Clearing clearing, Map<Bus, Series> prices, Run run) {
    this.clearing = clearing;
    this.market = clearing.market();
    this.horizon = market.horizon();
    this.prices = prices;
    this.run = run;
    double costs = 0;
    double trade = 0;
    double largestMw = PhysicalChecks.powerScaleMw(clearing);
    for (AggregatorResult result : clearing.aggregators()) {
      costs += Math.abs(result.cost());
      trade += Math.abs(result.income()) / 2;
      for (Series schedule : schedules(result).values()) {
        largestMw = Math.max(largestMw, Math.max(schedule.max(), -schedule.min()));
      }
    }
    this.tolerance =
        Tolerances.ACCEPTED
            * Math.max(PhysicalChecks.unitsOf(clearing).money(), Math.max(costs, trade));
    this.withinMw = 2 * largestMw;
  }

  /**
   * Returns the largest residual of each check. The result's own incomes are checked only against
   * its own prices.
   */
  List<Largest> run(boolean ownPrices) {
    Largest dispatch = start("cheapest dispatch");
    Largest profit = start("aggregators' best profit");
    Largest money = start("settlement");
    double incomes = 0;
    double costs = 0;
    for (AggregatorResult result : clearing.aggregators()) {
      Aggregator aggregator = result.aggregator();
      double income = Settlement.income(schedules(result), prices, horizon);
      CompiledAggregator compiled =
          CompiledAggregator.scaled(aggregator, horizon, PhysicalChecks.unitsOf(clearing), run);
      checkDispatch(result, compiled, dispatch);
      profit.offer(
          PriceTaker.highestProfit(compiled, prices, withinMw, run) - (income - result.cost()),
          aggregator::toString);
      money.offer(
          Math.abs(result.cost() - Settlement.cost(aggregator.risk(), result.scenarios())),
          () -> "the cost of " + aggregator);
      if (ownPrices) {
        money.offer(
            Math.max(
                Math.abs(result.income() - income),
                Math.abs(result.profit() - (income - result.cost()))),
            () -> "the income of " + aggregator);
      }
      incomes += income;
      costs += result.cost();
    }
    double[] rentBySlot = lineRents();
    double lineRents = Arrays.stream(rentBySlot).sum();
    money.offer(Math.abs(clearing.socialCost() - costs), () -> "the social cost");
    money.offer(
        Math.max(
            Math.abs(lineRents + incomes),
            ownPrices ? Math.abs(clearing.congestionRent() - lineRents) : 0),
        () -> "the congestion rent");
    return List.of(dispatch, profit, checkLines(rentBySlot), money);
  }

  private Largest start(String name) {
    return new Largest(name, market.currency(), tolerance);
  }

  private static Map<Bus, Series> schedules(AggregatorResult result) {
    return Maps.toMap(
        Lists.transform(result.aggregator().connections(), Aggregator.Connection::bus),
        result::scheduleMw);
  }

  private void checkDispatch(
      AggregatorResult result, CompiledAggregator compiled, Largest largest) {
    Aggregator aggregator = result.aggregator();
    ScheduleEvaluation fresh = ScheduleEvaluation.of(compiled, result.netExportMw(), run);
    largest.offer(
        fresh.imbalances().isEmpty()
            ? Math.abs(result.cost() - Settlement.cost(aggregator.risk(), fresh.scenarios()))
            : POSITIVE_INFINITY,
        aggregator::toString);
    for (int index = 0; !compiled.hasContinuousSet() && index < fresh.scenarios().size(); index++) {
      int scenario = index;
      largest.offer(
          Math.abs(result.scenario(scenario).cost() - fresh.scenarios().get(scenario).cost()),
          () -> aggregator + ", scenario " + scenario);
    }
  }

  private double price(Bus bus, int slot) {
    return prices.getOrDefault(bus, Series.constant(0)).get(slot);
  }

  private double[] lineRents() {
    double[] rents = new double[horizon.slots()];
    for (Line line : market.lines()) {
      LineEnds ends = LineEnds.of(clearing, line);
      for (int slot = 0; slot < rents.length; slot++) {
        rents[slot] +=
            horizon.slotHours()
                * (ends.atFromMw().get(slot) * price(line.from(), slot)
                    + ends.atToMw().get(slot) * price(line.to(), slot));
      }
    }
    return rents;
  }

  /**
   * The lines act together, as one operator who buys and sells at the buses within Kirchhoff's
   * laws.
   */
  private Largest checkLines(double[] rentBySlot) {
    Largest largest = start("lines' best rent");
    Units units = PhysicalChecks.unitsOf(clearing);
    double largestFlowMw =
        market.lines().stream()
            .map(clearing::flowMw)
            .mapToDouble(flow -> Math.max(flow.max(), -flow.min()))
            .max()
            .orElse(0);
    Program program = new Program();
    Injections injections = new Injections(1);
    List<Bus> buses = market.buses().stream().filter(prices::containsKey).toList();
    for (Bus bus : buses) {
      double within =
          (withinMw
                  + largestFlowMw
                      * market.lines().stream()
                          .filter(line -> line.from().equals(bus) || line.to().equals(bus))
                          .count())
              / units.powerMw();
      injections.at(bus)[0].add(program.linear().addVariable(-within, within, 0), 1);
    }
    Grid.of(new Topology(market), program, injections, units, ClearingMethod.SINGLE_LP);
    try (ProgramSession session = new ProgramSession(run)) {
      largest.offerEach(
          market.lines().isEmpty() ? 0 : horizon.slots(),
          slot -> {
            for (int column = 0; column < buses.size(); column++) {
              program
                  .linear()
                  .setCost(
                      column,
                      price(buses.get(column), slot) * horizon.slotHours() / units.costPerMw());
            }
            return -session.optimum(program).objective() * units.money() - rentBySlot[slot];
          },
          () -> "the network");
    }
    return largest;
  }
}
