package org.dayahead.market.internal.price;

import java.util.List;
import java.util.Map;
import org.dayahead.market.Aggregator;
import org.dayahead.market.internal.network.GridDuals;
import org.dayahead.market.internal.network.OutageLimit;
import org.dayahead.market.internal.optimise.MarketDuals;
import org.dayahead.market.internal.optimise.ScenarioBlock;

/**
 * The scaled solution behind a result's prices, without its program. It is what explaining them
 * needs.
 *
 * @param limits the duals by line and slot: negative at the highest flow, positive at the lowest
 * @param outages those of the outage limits that have one, with the same signs
 * @param blocks by aggregator id. Under convex-hull prices only the convex parts have any.
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record PricedSolution(
    double[][] limits,
    Map<OutageLimit, Double> outages,
    double[] values,
    double[] duals,
    Map<String, List<ScenarioBlock>> blocks) {
  static PricedSolution of(MarketDuals all) {
    GridDuals grid = all.grid();
    return new PricedSolution(
        grid.limits(), grid.outages(), grid.others().values(), grid.others().duals(), all.blocks());
  }

  public List<ScenarioBlock> blocksOf(Aggregator aggregator) {
    return blocks.getOrDefault(aggregator.id(), List.of());
  }
}
