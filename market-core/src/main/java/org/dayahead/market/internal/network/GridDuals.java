package org.dayahead.market.internal.network;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.dayahead.market.internal.program.Lagrangian;
import org.dayahead.market.internal.program.Solved;
import org.dayahead.market.internal.program.Terms;

/**
 * One valid set of duals, scaled, with the proof that goes with it.
 *
 * @param prices by bus and slot
 * @param limits by line and slot: negative at the highest flow, positive at the lowest
 * @param outages of the outage limits that have one, with the same signs
 * @param others the optimum, with the duals of all rows that the prices do not stand for
 * @param constant what the rows that the prices stand for add to the bound, apart from the
 *     injections
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and too large to copy.
public record GridDuals(
    double[][] prices,
    double[][] limits,
    Map<OutageLimit, Double> outages,
    Solved others,
    Terms[][] injections,
    double constant) {
  /**
   * Returns the lower bound on the cost that some prices prove together with the other duals. It
   * meets the cost only if the prices are valid.
   */
  public double lowerBoundAt(double[][] anyPrices) {
    Lagrangian lagrangian = new Lagrangian(others.program(), others.duals());
    for (int bus = 0; bus < injections.length; bus++) {
      for (int slot = 0; slot < injections[bus].length; slot++) {
        lagrangian.subtract(injections[bus][slot], anyPrices[bus][slot]);
      }
    }
    return constant + lagrangian.minimum(others.values());
  }

  /**
   * Returns the mean with the duals of the same program, or of one that has grown from it. Valid
   * duals are a convex set, so it is valid too.
   */
  public GridDuals midwayTo(GridDuals later) {
    Map<OutageLimit, Double> meanOutages = new LinkedHashMap<>();
    for (GridDuals end : List.of(this, later)) {
      end.outages.forEach((limit, dual) -> meanOutages.merge(limit, dual / 2, Double::sum));
    }
    return new GridDuals(
        mean(prices, later.prices),
        mean(limits, later.limits),
        meanOutages,
        Solved.optimal(
            later.others.program(),
            later.others.values(),
            mean(others.duals(), later.others.duals())),
        injections,
        (constant + later.constant) / 2);
  }

  /** Returns the mean of two tables of duals. */
  public static double[][] mean(double[][] first, double[][] second) {
    double[][] mean = new double[first.length][];
    Arrays.setAll(mean, index -> mean(first[index], second[index]));
    return mean;
  }

  private static double[] mean(double[] first, double[] longer) {
    double[] mean = Arrays.copyOf(first, longer.length);
    Arrays.setAll(mean, index -> (mean[index] + longer[index]) / 2);
    return mean;
  }
}
