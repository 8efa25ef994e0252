package org.dayahead.market.internal.compile;

import static java.lang.Double.NEGATIVE_INFINITY;
import static java.lang.Double.POSITIVE_INFINITY;

import java.util.ArrayList;
import java.util.List;
import org.dayahead.market.Aggregator;
import org.dayahead.market.Bus;

/**
 * An aggregator's firm quantities of one product, by place and slot. Each scenario must supply
 * their total.
 *
 * @param total their sum over the places, which with one place is that sale's own variable
 */
public record FirmProduct(Product product, List<Sale> sales, DayAheadVariable total) {
  /** The quantity that is sold at one bus. */
  public record Sale(Bus bus, DayAheadVariable quantity) {}

  static FirmProduct energy(Aggregator aggregator, Units units) {
    List<Sale> sales = new ArrayList<>();
    for (Aggregator.Connection connection : aggregator.connections()) {
      double capacity = connection.capacityMw() / units.powerMw();
      sales.add(
          new Sale(
              connection.bus(),
              new DayAheadVariable(
                  List.of("scheduleMw", connection.bus().id()), -capacity, capacity)));
    }
    return new FirmProduct(
        Product.ENERGY,
        List.copyOf(sales),
        sales.size() == 1
            ? sales.get(0).quantity()
            : new DayAheadVariable(List.of("netExportMw"), NEGATIVE_INFINITY, POSITIVE_INFINITY));
  }
}
