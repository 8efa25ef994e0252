package org.dayahead.market.analysis;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import com.google.common.cache.CacheBuilder;
import com.google.common.cache.CacheLoader;
import com.google.common.cache.LoadingCache;
import com.google.common.collect.ImmutableListMultimap;
import com.google.common.collect.Multimaps;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.dayahead.market.Bus;
import org.dayahead.market.Line;
import org.dayahead.market.internal.compile.Topology;
import org.dayahead.market.internal.compile.Units;
import org.dayahead.market.internal.network.OutageLimit;
import org.dayahead.market.internal.network.PowerFlow;
import org.dayahead.market.internal.program.Tolerances;
import org.dayahead.market.internal.run.Run;
import org.dayahead.market.internal.settle.ClearedMarket;

/**
 * Splits a price into that of its grid's first bus, and what each limit adds on the way from there.
 * Among lines with reactances that is the limit's dual times its power transfer distribution
 * factor. Between such islands the way takes controllable lines, and prefers those with room.
 */
final class PriceParts {
  private record Term(String name, Optional<Line> line, Optional<Line> outage, double perMwh)
      implements PriceExplanation.Part {}

  private static final int CACHED_TRANSFERS = 16;

  private final ClearedMarket clearing;
  private final Topology topology;
  private final double unit;
  private final List<Integer> controllable;
  private final List<Integer> everBinding;
  private final ImmutableListMultimap<Integer, Map.Entry<OutageLimit, Double>> outagesBySlot;
  private final Map<Integer, Map<Integer, Integer>> waysBySlot = new HashMap<>();
  private final LoadingCache<List<Integer>, double[]> transfers;

  PriceParts(ClearedMarket clearing, Topology topology) {
    this.clearing = clearing;
    this.topology = topology;
    this.unit = clearing.units().pricePerMwh(clearing.market().horizon());
    this.controllable =
        IntStream.range(0, topology.lines().size())
            .filter(line -> topology.isInService(line) && !topology.obeysKirchhoff(line))
            .boxed()
            .toList();
    this.everBinding =
        IntStream.range(0, topology.lines().size())
            .filter(
                line ->
                    topology.obeysKirchhoff(line)
                        && Arrays.stream(clearing.solution().limits()[line])
                            .anyMatch(dual -> dual != 0))
            .boxed()
            .toList();
    this.outagesBySlot =
        Multimaps.index(clearing.solution().outages().entrySet(), entry -> entry.getKey().slot());
    Supplier<PowerFlow> powerFlow =
        Suppliers.memoize(() -> new PowerFlow(topology, Units.NONE, Run.withoutSolving()));
    this.transfers =
        CacheBuilder.newBuilder()
            .maximumSize(CACHED_TRANSFERS)
            .build(CacheLoader.from(ends -> powerFlow.get().transfer(ends.get(0), ends.get(1))));
  }

  List<PriceExplanation.Part> of(Bus bus, int slot) {
    Map<Integer, Integer> lineInto = waysBySlot.computeIfAbsent(slot, this::ways);
    List<Term> terms = new ArrayList<>();
    int at = topology.indexOf(bus);
    for (Integer line = lineInto.get(topology.island(at));
        line != null;
        line = lineInto.get(topology.island(at))) {
      boolean entersAtTo = topology.island(topology.to(line)) == topology.island(at);
      addWithinIsland(entersAtTo ? topology.to(line) : topology.from(line), at, slot, terms);
      addAcross(line, entersAtTo ? 1 : -1, slot, terms);
      at = entersAtTo ? topology.from(line) : topology.to(line);
    }
    int first = topology.rootOf(at);
    addWithinIsland(first, at, slot, terms);
    terms.removeIf(term -> Math.abs(term.perMwh()) <= Tolerances.ZERO * unit);
    terms.sort(Comparator.comparingDouble(term -> -Math.abs(term.perMwh())));
    terms.add(
        0,
        new Term(
            "energy at bus '" + topology.buses().get(first).id() + "'",
            Optional.empty(),
            Optional.empty(),
            price(first, slot)));
    return List.copyOf(terms);
  }

  private double price(int bus, int slot) {
    return clearing.price(topology.buses().get(bus)).get(slot);
  }

  /**
   * Grows a tree over the islands of each grid, by the lines with the least valuable limits first.
   * It returns, for all islands but the first of a grid, the controllable line that leads into it.
   */
  private Map<Integer, Integer> ways(int slot) {
    Map<Integer, List<Integer>> linesAt = new TreeMap<>();
    for (int line : controllable) {
      List.of(topology.from(line), topology.to(line))
          .forEach(
              end ->
                  linesAt
                      .computeIfAbsent(topology.island(end), unused -> new ArrayList<>())
                      .add(line));
    }
    Map<Integer, Integer> lineInto = new HashMap<>();
    Set<Integer> reached = new HashSet<>();
    PriorityQueue<Integer> frontier =
        new PriorityQueue<>(
            Comparator.<Integer>comparingDouble(
                    line -> Math.abs(clearing.solution().limits()[line][slot]))
                .thenComparing(line -> line));
    linesAt.forEach(
        (first, lines) -> {
          if (reached.add(first)) {
            frontier.addAll(lines);
          }
          while (!frontier.isEmpty()) {
            int line = frontier.remove();
            for (int island :
                List.of(topology.island(topology.from(line)), topology.island(topology.to(line)))) {
              if (reached.add(island)) {
                lineInto.put(island, line);
                frontier.addAll(requireNonNull(linesAt.get(island)));
              }
            }
          }
        });
    return lineInto;
  }

  private void addWithinIsland(int fromBus, int toBus, int slot, List<Term> terms) {
    if (fromBus == toBus || (everBinding.isEmpty() && outagesBySlot.isEmpty())) {
      return;
    }
    double[] flows = transfers.getUnchecked(List.of(toBus, fromBus));
    for (int line : everBinding) {
      double dual = clearing.solution().limits()[line][slot];
      if (dual != 0) {
        terms.add(ofLine("the limit of", line, unit * dual * flows[line]));
      }
    }
    for (Map.Entry<OutageLimit, Double> entry : outagesBySlot.get(slot)) {
      OutageLimit limit = entry.getKey();
      Line line = topology.lines().get(limit.line());
      Line lost = topology.lines().get(limit.outage());
      terms.add(
          new Term(
              "the limit of line '" + line.id() + "' after the outage of '" + lost.id() + "'",
              Optional.of(line),
              Optional.of(lost),
              unit
                  * entry.getValue()
                  * (flows[limit.line()] + limit.factor() * flows[limit.outage()])));
    }
  }

  /**
   * What a line's limit does not explain of the difference between its ends is due to its loss and
   * its cost.
   */
  private void addAcross(int index, int direction, int slot, List<Term> terms) {
    double difference =
        direction * (price(topology.to(index), slot) - price(topology.from(index), slot));
    Line line = topology.lines().get(index);
    double ofLimit =
        line.lossShare() == 0 && line.costPerMwh() == 0
            ? difference
            : -direction * unit * clearing.solution().limits()[index][slot];
    terms.add(ofLine("the limit of", index, ofLimit));
    terms.add(
        ofLine(
            line.costPerMwh() == 0
                ? "the loss in"
                : line.lossShare() == 0 ? "the cost of" : "the loss and cost of",
            index,
            difference - ofLimit));
  }

  private Term ofLine(String what, int index, double perMwh) {
    Line line = topology.lines().get(index);
    return new Term(
        what + " line '" + line.id() + "'", Optional.of(line), Optional.empty(), perMwh);
  }
}
