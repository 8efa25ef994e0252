package org.dayahead.market.internal.result;

import java.util.List;
import java.util.Map;
import org.dayahead.market.Aggregator;
import org.dayahead.market.AggregatorResult;
import org.dayahead.market.Bus;
import org.dayahead.market.Horizon;
import org.dayahead.market.Renewable;
import org.dayahead.market.Risk;
import org.dayahead.market.ScenarioResult;
import org.dayahead.market.Series;
import org.dayahead.market.internal.model.RiskWeights;
import org.dayahead.market.internal.text.Text;

/** An aggregator's schedule and dispatches, settled at some prices. */
public record Settlement(
    Aggregator aggregator,
    Horizon horizon,
    Map<Bus, Series> schedules,
    List<ScenarioResult> scenarios,
    double cost,
    double income)
    implements AggregatorResult {
  /**
   * Works out the cost and the income. A bus without a price has a closed connection and earns
   * nothing.
   */
  public static Settlement of(
      Aggregator aggregator,
      Horizon horizon,
      Map<Bus, Series> schedules,
      List<? extends ScenarioResult> scenarios,
      Map<Bus, Series> prices) {
    return new Settlement(
        aggregator,
        horizon,
        schedules,
        List.copyOf(scenarios),
        cost(aggregator.risk(), scenarios),
        income(schedules, prices, horizon));
  }

  /** Returns the risk measure of some scenarios' costs. */
  public static double cost(Risk risk, List<? extends ScenarioResult> scenarios) {
    double[] probabilities = new double[scenarios.size()];
    double[] costs = new double[scenarios.size()];
    for (int scenario = 0; scenario < costs.length; scenario++) {
      probabilities[scenario] = scenarios.get(scenario).probability();
      costs[scenario] = scenarios.get(scenario).cost();
    }
    return RiskWeights.measure(risk, probabilities, costs);
  }

  /** Returns what schedules earn at prices. */
  public static double income(
      Map<Bus, Series> schedules, Map<Bus, Series> prices, Horizon horizon) {
    double income = 0;
    for (Map.Entry<Bus, Series> schedule : schedules.entrySet()) {
      Series price = prices.get(schedule.getKey());
      for (int slot = 0; price != null && slot < horizon.slots(); slot++) {
        income += price.get(slot) * schedule.getValue().get(slot) * horizon.slotHours();
      }
    }
    return income;
  }

  @Override
  public Series scheduleMw(Bus bus) {
    Series schedule = schedules.get(bus);
    if (schedule == null) {
      throw new IllegalArgumentException(
          aggregator
              + " has no connection to bus '"
              + bus.id()
              + "'; it connects to "
              + Text.some(schedules.keySet(), ", "));
    }
    return schedule;
  }

  @Override
  public Series netExportMw() {
    return schedules.values().stream().reduce(Series::plus).orElseThrow();
  }

  @Override
  public double curtailedMwh() {
    double curtailedMw = 0;
    for (Renewable renewable : aggregator.resources(Renewable.class)) {
      curtailedMw += mean(scenario -> scenario.of(renewable).curtailedMw()).sum();
    }
    return curtailedMw * horizon.slotHours();
  }

  @Override
  public String toString() {
    return aggregator
        + ": income "
        + Text.amount(income)
        + ", cost "
        + Text.amount(cost)
        + ", profit "
        + Text.amount(profit());
  }
}
