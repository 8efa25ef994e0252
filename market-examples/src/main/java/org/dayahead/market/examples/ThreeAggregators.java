package org.dayahead.market.examples;

import org.dayahead.market.Aggregator;
import org.dayahead.market.Bus;
import org.dayahead.market.Generator;
import org.dayahead.market.Horizon;
import org.dayahead.market.Load;
import org.dayahead.market.Market;
import org.dayahead.market.PvPortfolio;

/**
 * The paper's opening example, read in MW: a producer, a consumer and a prosumer, morning and
 * afternoon.
 */
public final class ThreeAggregators {
  private ThreeAggregators() {}

  /** Returns the market. */
  public static Market market() {
    Bus bus = Bus.of("a");
    Generator plant = Generator.builder("plant").capacityMw(400).costPerMwh(10, 5).build();
    Load factory = Load.builder("factory").demandMw(250, 50).build();
    PvPortfolio roof = PvPortfolio.builder("roof").forecastMw(100, 0).build();
    Load home = Load.builder("home").demandMw(0, 50).build();
    return Market.builder()
        .name("Three aggregators")
        .currency("JPY")
        .horizon(Horizon.hours(2))
        .add(Aggregator.builder("producer").connect(bus).add(plant).build())
        .add(Aggregator.builder("consumer").connect(bus).add(factory).build())
        .add(Aggregator.builder("prosumer").connect(bus).add(roof).add(home).build())
        .build();
  }

  /** Clears the market and prints the result. */
  public static void main(String[] args) {
    System.out.println(market().clear());
  }
}
