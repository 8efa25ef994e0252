package org.dayahead.market.internal.dispatch;

import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import org.dayahead.market.Aggregator;
import org.dayahead.market.Bus;
import org.dayahead.market.Series;
import org.dayahead.market.internal.compile.RiskWeights;

/**
 * One aggregator's schedule, with each scenario's own cheapest dispatch of it.
 *
 * @param guaranteedCost what a decision rule guarantees for its whole sets, if it has one
 */
public record AggregatorDispatch(
    Aggregator aggregator,
    Map<Bus, Series> schedules,
    List<ScenarioDispatch> scenarios,
    OptionalDouble guaranteedCost,
    boolean isDelivered) {
  public double cost() {
    return guaranteedCost.isPresent()
        ? guaranteedCost.getAsDouble()
        : RiskWeights.measure(aggregator.risk(), scenarios);
  }
}
