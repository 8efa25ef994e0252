package org.dayahead.market.internal.compile;

import com.google.common.graph.Graphs;
import com.google.common.graph.MutableNetwork;
import com.google.common.graph.NetworkBuilder;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import org.dayahead.market.InvalidMarketException;
import org.dayahead.market.Line;
import org.dayahead.market.Market;
import org.dayahead.market.Outages;
import org.dayahead.market.internal.text.Text;

/**
 * The outages that a market is secured against, by line index.
 *
 * @param lost the lines whose loss counts
 * @param watched the lines that have a limit after a loss
 */
public record Contingencies(List<Integer> lost, List<Integer> watched, List<String> warnings) {
  /** Finds a market's contingencies, and refuses a named outage that splits the grid. */
  public static Contingencies of(Market market, Topology topology) {
    Outages outages = market.outages();
    if (outages.equals(Outages.none())) {
      return new Contingencies(List.of(), List.of(), List.of());
    }
    Set<String> named = Set.copyOf(outages.lineIds());
    BitSet onCycles = topology.linesOnCycles();
    List<Integer> lost = new ArrayList<>();
    List<Integer> watched = new ArrayList<>();
    List<String> splitting = new ArrayList<>();
    for (int index = 0; index < topology.lines().size(); index++) {
      Line line = topology.lines().get(index);
      boolean passive = topology.obeysKirchhoff(index);
      if (passive && Double.isFinite(line.emergencyCapacityMw())) {
        watched.add(index);
      }
      if (outages.isAll() ? passive : named.contains(line.id()) && topology.isInService(index)) {
        if (passive
            ? onCycles.get(index)
            : topology.island(topology.from(index)) == topology.island(topology.to(index))) {
          lost.add(index);
        } else {
          splitting.add("'" + line.id() + "'");
        }
      }
    }
    if (!outages.isAll() && !splitting.isEmpty()) {
      throw new InvalidMarketException(
          "The outage of line "
              + Text.some(splitting, ", ")
              + " would split the grid, since no other lines with a reactance join its ends; take it out of the outages, or add such a line");
    }
    List<String> warnings = new ArrayList<>();
    if (!splitting.isEmpty()) {
      warnings.add(
          "The market is not secured against "
              + Text.count(splitting.size(), "outage")
              + " that would split the grid: line "
              + Text.some(splitting, ", ")
              + ".");
    }
    List<String> unused =
        topology.lines().stream()
            .filter(
                line ->
                    line.reactance().isEmpty() && line.emergencyCapacityMw() != line.capacityMw())
            .map(line -> "'" + line.id() + "'")
            .toList();
    if (!unused.isEmpty()) {
      warnings.add(
          "The emergency capacity of line "
              + Text.some(unused, ", ")
              + " plays no part, since a line without a reactance keeps its flow.");
    }
    if (lost.isEmpty() || watched.isEmpty()) {
      warnings.add(
          "The outages change nothing, since "
              + (lost.isEmpty()
                  ? "none of them is of a line in service that lines with a reactance can replace."
                  : "no line with a reactance has an emergency capacity."));
      return new Contingencies(List.of(), List.of(), List.copyOf(warnings));
    }
    if (hasLoopWithoutReactance(topology)) {
      warnings.add(
          "Lines of zero reactance form a loop, in which DC power flow leaves the flows open. After an outage they share any change as lines of equal reactance would.");
    }
    return new Contingencies(List.copyOf(lost), List.copyOf(watched), List.copyOf(warnings));
  }

  private static boolean hasLoopWithoutReactance(Topology topology) {
    MutableNetwork<Integer, Integer> ties =
        NetworkBuilder.undirected().allowsParallelEdges(true).build();
    for (int line = 0; line < topology.lines().size(); line++) {
      if (topology.obeysKirchhoff(line) && topology.reactance(line) == 0) {
        ties.addEdge(topology.from(line), topology.to(line), line);
      }
    }
    return Graphs.hasCycle(ties);
  }

  public boolean isEmpty() {
    return lost.isEmpty();
  }
}
