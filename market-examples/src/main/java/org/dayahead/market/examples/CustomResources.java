package org.dayahead.market.examples;

import java.time.Duration;
import java.time.LocalDateTime;
import org.dayahead.market.Aggregator;
import org.dayahead.market.Bus;
import org.dayahead.market.Generator;
import org.dayahead.market.Horizon;
import org.dayahead.market.Load;
import org.dayahead.market.Market;
import org.dayahead.market.PiecewiseLinear;
import org.dayahead.market.Risk;
import org.dayahead.market.Series;
import org.dayahead.market.Uncertain;

/**
 * A valley from noon to noon, in slots of three hours, with an EV fleet, a shiftable mill and a
 * reservoir.
 */
public final class CustomResources {
  private CustomResources() {}

  /** Returns the market. */
  public static Market market() {
    Bus valley = Bus.of("valley");
    Uncertain arrivals =
        Uncertain.scenarios(
            Series.of(0, 0.3, 0.9, 1, 1, 1, 1, 1), Series.of(0, 0.1, 0.5, 0.9, 1, 1, 1, 1));
    Uncertain inflowMw =
        Uncertain.scenarios(Series.constant(10), Series.constant(18), Series.constant(30));
    EvFleet cars = new EvFleet("cars", arrivals, 30, 180, 6, 400);
    ShiftableLoad mill = new ShiftableLoad("mill", Series.constant(20), 35, 150, 1);
    HydroReservoir lake =
        new HydroReservoir(
            "lake", inflowMw, 45, 600, 300, PiecewiseLinear.slope(70).from(250, 45).from(450, 10));
    Generator gas =
        Generator.builder("gas")
            .capacityMw(200)
            .costCurve(PiecewiseLinear.slope(35).from(70, 60).from(110, 120))
            .build();
    Load homes = Load.builder("homes").demandMw(70, 90, 130, 90, 45, 40, 75, 70).build();
    return Market.builder()
        .name("A valley with custom resources")
        .currency("EUR")
        .horizon(Horizon.of(8, Duration.ofHours(3)).withStart(LocalDateTime.of(2026, 7, 1, 12, 0)))
        .add(Aggregator.builder("hydro").connect(valley).add(lake).risk(Risk.expected()).build())
        .add(Aggregator.builder("flexible").connect(valley).add(cars).add(mill).build())
        .add(Aggregator.builder("utility").connect(valley).add(gas).add(homes).build())
        .build();
  }

  /** Clears the market and prints the result. */
  public static void main(String[] args) {
    System.out.println(market().clear());
  }
}
