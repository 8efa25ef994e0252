package org.dayahead.market.internal.network;

import com.google.common.primitives.Doubles;
import com.google.common.primitives.Ints;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.dayahead.market.internal.compile.MarketModel;
import org.dayahead.market.internal.program.Tolerances;
import org.dayahead.market.internal.run.Run;

/**
 * Looks through some outages for the one that loads each line most in each slot, of those that have
 * no row yet.
 */
final class OutageScan {
  private final Grid grid;
  private final List<Integer> outages;
  private final int[] watched;
  private final double[] emergency;

  /** The most that each line can carry before any loss. */
  private final double[] widest;

  private final OutageFactors factors;
  private final Run run;

  OutageScan(MarketModel model, Grid grid, List<Integer> outages, Run run) {
    this.grid = grid;
    this.outages = outages;
    this.watched = Ints.toArray(model.contingencies().watched());
    this.emergency = new double[model.topology().lines().size()];
    this.widest = new double[emergency.length];
    Arrays.setAll(emergency, grid::emergency);
    Arrays.setAll(widest, line -> Math.max(grid.highest(line), -grid.lowest(line)));
    this.factors = new OutageFactors(model, run);
    this.run = run;
  }

  /** Receives a pair of lines whose limit can be broken. */
  interface PairVisitor {
    void visit(int line, int outage, double factor);
  }

  /**
   * Visits the pairs of a line and an outage whose limit the lines' normal limits do not already
   * imply. Of the outages that leave a line's flow unchanged, only one is visited.
   */
  void visitPairs(PairVisitor visitor) {
    BitSet unmoved = new BitSet();
    for (int outage : outages) {
      run.checkStop();
      double[] shares = factors.of(outage);
      for (int line : watched) {
        if (line == outage) {
          continue;
        }
        if (shares[line] != 0) {
          if (widest[line] + Math.abs(shares[line]) * widest[outage] > emergency[line]) {
            visitor.visit(line, outage, shares[line]);
          }
        } else if (widest[line] > emergency[line] && !unmoved.get(line)) {
          unmoved.set(line);
          visitor.visit(line, outage, 0);
        }
      }
    }
  }

  /**
   * Returns the worst limit of each line and slot that is loaded beyond a share of its capacity.
   *
   * @param flows by line and slot
   */
  List<OutageLimit> worstBeyond(double share, double[][] flows) {
    double[] peak = new double[flows.length];
    Arrays.setAll(peak, line -> Math.max(Doubles.max(flows[line]), -Doubles.min(flows[line])));
    Map<Integer, OutageLimit[]> worstByLine = new TreeMap<>();
    double[][] toBeat = new double[flows.length][];
    visitPairs(
        (line, outage, factor) -> {
          double least = share * emergency[line] - Tolerances.ZERO;
          if (peak[line] + Math.abs(factor) * peak[outage] <= least) {
            return;
          }
          if (toBeat[line] == null) {
            toBeat[line] = new double[grid.slots];
            Arrays.fill(toBeat[line], least);
          }
          for (int slot = 0; slot < grid.slots; slot++) {
            double load = Math.abs(flows[line][slot] + factor * flows[outage][slot]);
            if (load > toBeat[line][slot]) {
              OutageLimit limit = new OutageLimit(line, outage, slot, factor);
              if (!grid.outageRows().containsKey(limit)) {
                toBeat[line][slot] = load;
                worstByLine.computeIfAbsent(line, unused -> new OutageLimit[grid.slots])[slot] =
                    limit;
              }
            }
          }
        });
    return worstByLine.values().stream().flatMap(Arrays::stream).filter(Objects::nonNull).toList();
  }
}
