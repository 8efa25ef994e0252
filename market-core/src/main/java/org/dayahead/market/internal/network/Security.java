package org.dayahead.market.internal.network;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.dayahead.market.InvalidMarketException;
import org.dayahead.market.internal.compile.MarketModel;
import org.dayahead.market.internal.program.Tolerances;
import org.dayahead.market.internal.run.Run;

/**
 * Adds a grid's outage limits where they are needed. There is one for each pair of lines and each
 * slot, and hardly any bind. The factors are worked out anew in each round, since those of a large
 * grid would not fit in memory.
 */
public final class Security {
  private static final int LEAST_OUTAGES_A_SCAN = 200;
  private static final int MOST_SCANS = 4;

  /** A limit that is loaded beyond this share goes in with the broken ones, which saves rounds. */
  private static final double NEARLY_FULL = 0.9;

  private static final double REACHED = 1 - 1e-7;
  private static final long MOST_WRITTEN_OUT = 2_000_000;

  private final Grid grid;
  private final Run run;
  private final List<OutageScan> scans = new ArrayList<>();

  public Security(MarketModel model, Grid grid, Run run) {
    this.grid = grid;
    this.run = run;
    List<Integer> lost = model.contingencies().lost();
    for (List<Integer> part :
        Lists.partition(lost, Math.max(LEAST_OUTAGES_A_SCAN, lost.size() / MOST_SCANS + 1))) {
      scans.add(new OutageScan(model, grid, part, run));
    }
  }

  /** Adds limits if a point breaks any, and returns whether it does. */
  public boolean addBrokenLimits(double[] point) {
    if (scans.isEmpty()) {
      return false;
    }
    double[][] flows = grid.flows(point);
    List<OutageLimit> near = worstBeyond(NEARLY_FULL, flows);
    Predicate<OutageLimit> isBroken =
        limit -> Math.abs(limit.flowAfter(flows)) > grid.emergency(limit.line()) + Tolerances.ZERO;
    if (near.stream().noneMatch(isBroken)) {
      return false;
    }
    grid.addOutageLimits(
        near.stream().filter(isBroken).toList(), near.stream().filter(isBroken.negate()).toList());
    return true;
  }

  /** Adds the limits that a point just meets, and returns whether there were any. */
  public boolean addReachedLimits(double[] point) {
    int rows = grid.outageRows().size();
    double[][] flows = grid.flows(point);
    for (List<OutageLimit> reached = worstBeyond(REACHED, flows);
        !reached.isEmpty();
        reached = worstBeyond(REACHED, flows)) {
      reached.forEach(grid::addOutageLimit);
    }
    return grid.outageRows().size() > rows;
  }

  /** Adds every limit that can be broken, or refuses if they are too many. */
  public void addAllLimits() {
    long[] pairs = {0};
    scans.forEach(scan -> scan.visitPairs((line, outage, factor) -> pairs[0]++));
    if (pairs[0] * grid.slots > MOST_WRITTEN_OUT) {
      throw new InvalidMarketException(
          "The outages need "
              + pairs[0] * grid.slots
              + " rows in one linear program, and at most "
              + MOST_WRITTEN_OUT
              + " are written; list only the outages that bind, or take fewer slots");
    }
    scans.forEach(
        scan ->
            scan.visitPairs(
                (line, outage, factor) -> {
                  for (int slot = 0; slot < grid.slots; slot++) {
                    grid.addOutageLimit(new OutageLimit(line, outage, slot, factor));
                  }
                }));
  }

  /** Returns one limit at most for each line and slot, the most overloaded first. */
  private List<OutageLimit> worstBeyond(double share, double[][] flows) {
    List<OutageLimit> found = new ArrayList<>();
    run.mapInParallel(scans, scan -> scan.worstBeyond(share, flows)).forEach(found::addAll);
    found.sort(
        Comparator.comparingDouble(
            limit ->
                -Math.abs(limit.flowAfter(flows))
                    / (grid.emergency(limit.line()) + Tolerances.ZERO)));
    Set<List<Integer>> seen = new HashSet<>();
    found.removeIf(limit -> !seen.add(List.of(limit.line(), limit.slot())));
    return found;
  }
}
