package org.dayahead.market.internal.price;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.dayahead.market.SolverException;
import org.dayahead.market.internal.compile.Topology;
import org.dayahead.market.internal.network.Grid;
import org.dayahead.market.internal.network.GridDuals;
import org.dayahead.market.internal.program.Solved;
import org.dayahead.market.internal.program.Terms;
import org.dayahead.market.internal.text.Text;

/** Finds the valid prices with the lowest or the highest sum. */
final class ExtremePrices {
  /**
   * The weights in the sum differ by up to this share, by a hash of bus id and slot. That settles
   * ties between equal sums in the same way for every solver and order of input.
   */
  private static final double WEIGHT_SPREAD = 1e-3;

  /** A price beyond this multiple of the dearest price as solved counts as having no end. */
  private static final double ENDLESS = 1e5;

  private final Topology topology;
  private final Grid grid;
  private final PriceSet prices;
  private final List<Point> points = new ArrayList<>();
  private final double endless;
  private final Map<Integer, BitSet> openSlotsByBus = new TreeMap<>();

  private record Point(int bus, int slot, double weight) {}

  ExtremePrices(Topology topology, PriceSet prices) {
    this.topology = topology;
    this.prices = prices;
    grid = prices.grid();
    double dearest = 1;
    double[][] asSolved = grid.prices(prices.optimum().duals());
    for (int bus = 0; bus < asSolved.length; bus++) {
      for (int slot = 0; topology.isReached(bus) && slot < asSolved[bus].length; slot++) {
        int hash =
            Hashing.murmur3_32_fixed(slot)
                .hashString(topology.buses().get(bus).id(), UTF_8)
                .asInt();
        points.add(new Point(bus, slot, 1 + WEIGHT_SPREAD * hash / Integer.MAX_VALUE));
        dearest = Math.max(dearest, Math.abs(asSolved[bus][slot]));
      }
    }
    endless = ENDLESS * dearest;
  }

  /** Returns the highest duals for 1, and the lowest for -1. */
  GridDuals towards(int direction) {
    int[] pull = new int[points.size()];
    Arrays.fill(pull, direction);
    Optional<Solved> solved = pulled(pull, false);
    while (solved.isEmpty()) {
      turnEndlessPrices(pull, direction);
      solved = pulled(pull, false);
    }
    return grid.duals(solved.get());
  }

  /** Pulls a price that runs away the other way, and one that runs away both ways towards 0. */
  private void turnEndlessPrices(int[] pull, int direction) {
    double[][] capped =
        grid.prices(pulled(pull, true).orElseThrow(ExtremePrices::cannotTell).duals());
    boolean turned = false;
    for (int index = 0; index < pull.length; index++) {
      Point point = points.get(index);
      if (pull[index] * capped[point.bus()][point.slot()] >= 0.99 * endless) {
        pull[index] = pull[index] == direction ? -direction : 0;
        openSlotsByBus.computeIfAbsent(point.bus(), unused -> new BitSet()).set(point.slot());
        turned = true;
      }
    }
    if (!turned) {
      throw cannotTell();
    }
  }

  private static SolverException cannotTell() {
    return new SolverException(
        "The solver cannot tell which prices have no end; use the prices as solved, or another solver");
  }

  private Optional<Solved> pulled(int[] pull, boolean capped) {
    return prices.serve(
        demand -> {
          for (int index = 0; index < pull.length; index++) {
            Point point = points.get(index);
            Terms rows = grid.demand(point.bus(), point.slot());
            demand.add(rows, pull[index] * point.weight());
            if (pull[index] == 0) {
              // Free supply or demand up to a weight takes that weight times |price| off the sum.
              demand.addSupply(rows, -point.weight(), point.weight(), 0);
            } else if (capped) {
              demand.addSupply(
                  rows,
                  Math.min(0, pull[index] * point.weight()),
                  Math.max(0, pull[index] * point.weight()),
                  pull[index] * endless);
            }
          }
        });
  }

  List<String> warnings() {
    List<String> places =
        openSlotsByBus.entrySet().stream()
            .map(
                entry ->
                    "bus '"
                        + topology.buses().get(entry.getKey()).id()
                        + "', "
                        + Text.slots(entry.getValue()))
            .toList();
    return places.isEmpty()
        ? List.of()
        : List.of(
            "The range of prices has an open end at "
                + Text.some(places, "; ")
                + ". The price rule took the other end there, or the price nearest to 0 where both are open.");
  }
}
