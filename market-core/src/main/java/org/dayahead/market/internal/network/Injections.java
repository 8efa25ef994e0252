package org.dayahead.market.internal.network;

import java.util.EnumMap;
import java.util.Map;
import org.dayahead.market.Bus;
import org.dayahead.market.internal.compile.Product;
import org.dayahead.market.internal.compile.Topology;
import org.dayahead.market.internal.program.Terms;

/**
 * What is supplied of each product at each bus in each slot, as expressions in a program's columns.
 */
public final class Injections {
  private final Topology topology;
  private final int slots;
  private final Map<Product, Terms[][]> byProduct = new EnumMap<>(Product.class);

  public Injections(Topology topology, int slots) {
    this.topology = topology;
    this.slots = slots;
  }

  int slots() {
    return slots;
  }

  /** Returns a bus's expression in each slot, to read or to add to. */
  public Terms[] at(Product product, Bus bus) {
    return of(product)[topology.indexOf(bus)];
  }

  /** Returns the expressions by bus and slot. */
  Terms[][] of(Product product) {
    Terms[][] byBus = byProduct.get(product);
    if (byBus == null) {
      byBus = new Terms[topology.buses().size()][];
      for (int bus = 0; bus < byBus.length; bus++) {
        byBus[bus] = Terms.array(slots);
      }
      byProduct.put(product, byBus);
    }
    return byBus;
  }
}
