package org.dayahead.market.internal.compile;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.dayahead.market.ReserveOffer;
import org.dayahead.market.ReserveProduct;
import org.dayahead.market.Resource;
import org.dayahead.market.internal.program.Rows;

/**
 * The order of an aggregator's firm quantities: energy by slot, each reserve product by slot, and
 * then any allowance.
 */
public record Deliverables(int slots, List<ReserveProduct> reserves, boolean hasAllowance) {
  static Deliverables of(List<Resource<?>> resources, int slots, boolean hasAllowance) {
    Set<ReserveProduct> offered = new LinkedHashSet<>();
    for (Resource<?> resource : resources) {
      for (ReserveOffer offer : resource.reserveOffers()) {
        offered.add(offer.product());
      }
    }
    return new Deliverables(slots, List.copyOf(offered), hasAllowance);
  }

  public int count() {
    return slots * (1 + reserves.size()) + (hasAllowance ? 1 : 0);
  }

  /** Returns where a product's quantities stand. */
  public Rows of(Product product) {
    if (product instanceof Product.Reserve reserve) {
      return new Rows(slots * (1 + reserves.indexOf(reserve.product())), slots);
    }
    return product instanceof Product.Energy
        ? new Rows(0, slots)
        : new Rows(slots * (1 + reserves.size()), hasAllowance ? 1 : 0);
  }

  public Rows allReserves() {
    return new Rows(slots, slots * reserves.size());
  }

  /**
   * Returns the quantities in groups, from the one that a scenario gives up last to the one that it
   * gives up first.
   */
  public List<Rows> byPriority() {
    return Stream.of(of(Product.ENERGY), allReserves(), of(Product.ALLOWANCE))
        .filter(group -> group.count() > 0)
        .toList();
  }
}
