package org.dayahead.market.internal.compile;

import java.util.List;
import org.dayahead.market.Market;
import org.dayahead.market.internal.run.Run;

/** A whole market as the later stages see it. It is immutable. */
public record MarketModel(
    Market market, Units units, List<AggregatorModel> aggregators, Topology topology) {
  /** Compiles a market in units that are typical of it. */
  public static MarketModel of(Market market, Run run) {
    List<AggregatorModel> aggregators =
        AggregatorModel.scaled(market.aggregators(), market.horizon(), run);
    return new MarketModel(market, aggregators.get(0).units(), aggregators, new Topology(market));
  }

  /** Compiles a market in the user's units, with a column of its own for every variable. */
  public static MarketModel plain(Market market) {
    return new MarketModel(
        market,
        Units.NONE,
        market.aggregators().stream()
            .map(aggregator -> AggregatorModel.plain(aggregator, market.horizon()))
            .toList(),
        new Topology(market));
  }

  public int slots() {
    return market.horizon().slots();
  }

  /** Returns the price per MWh that a scaled dual of 1 stands for. */
  public double pricePerMwh() {
    return units.pricePerMwh(market.horizon());
  }
}
