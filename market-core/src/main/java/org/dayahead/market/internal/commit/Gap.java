package org.dayahead.market.internal.commit;

import static java.lang.Double.NEGATIVE_INFINITY;
import static java.lang.Double.POSITIVE_INFINITY;

import java.util.OptionalDouble;
import java.util.function.BiConsumer;
import org.dayahead.market.internal.compile.MarketModel;
import org.dayahead.market.internal.program.Tolerances;
import org.dayahead.market.internal.run.Run;

/**
 * The best cost and the best lower bound of a search so far, scaled, and how near they must come.
 */
public final class Gap {
  /** Up to this many integer variables a market is small. */
  private static final int SMALL = 750;

  public static final double USUAL_SHARE = 0.01;

  /** What is left of a gap of 0 is rounding. */
  private static final double LEAST_SHARE = 1e-8;

  private final double distance;
  private final double fallbackShare;
  private final BiConsumer<Double, Double> listener;
  private double share;
  private double cost = POSITIVE_INFINITY;
  private double bound = NEGATIVE_INFINITY;

  private Gap(
      double share, double fallbackShare, double distance, BiConsumer<Double, Double> listener) {
    this.share = Math.max(share, LEAST_SHARE);
    this.fallbackShare = Math.max(fallbackShare, LEAST_SHARE);
    this.distance = Math.max(distance, Tolerances.DELIVERY);
    this.listener = listener;
  }

  /** Returns the gap that a run's options ask of a market, which reports its progress. */
  public static Gap of(MarketModel model, Run run) {
    OptionalDouble asked = run.options().gap();
    double money = model.units().money();
    return new Gap(
        asked.orElse(isSmall(model) ? 0 : USUAL_SHARE),
        asked.orElse(USUAL_SHARE),
        0,
        (cost, bound) -> run.reportSearch(cost * money, bound * money));
  }

  /** Returns a gap that is exact if that takes little effort, and else within a share. */
  public static Gap exactOr(double share) {
    return new Gap(0, share, 0, (cost, bound) -> {});
  }

  static Gap within(double distance) {
    return new Gap(0, 0, distance, (cost, bound) -> {});
  }

  public static boolean isSmall(MarketModel model) {
    return model.openIntegers() <= SMALL;
  }

  double share() {
    return share;
  }

  double cost() {
    return cost;
  }

  double bound() {
    return Math.min(bound, cost);
  }

  /** Takes a cost, and returns whether it is the best so far. */
  boolean lowerCost(double found) {
    boolean better = found < cost;
    if (better) {
      cost = found;
      listener.accept(cost, bound());
    }
    return better;
  }

  void raiseBound(double proven) {
    if (proven > bound) {
      bound = proven;
      listener.accept(cost, bound());
    }
  }

  /** Returns how far apart the two may be, judged by whichever is known and smaller in size. */
  double allowed() {
    double size = Math.min(Math.abs(cost), Math.abs(bound));
    return Math.max(distance, Double.isFinite(size) ? share * size : 0);
  }

  /** Returns the highest cost that would close it. */
  double goodEnough() {
    return Math.max(bound + distance, bound / (bound > 0 ? 1 - share : 1 + share));
  }

  boolean isClosed() {
    return cost <= goodEnough();
  }

  /** Returns whether a wider gap would do once the effort for this one is spent. */
  boolean hasFallback() {
    return share < fallbackShare;
  }

  void fallBack() {
    share = fallbackShare;
  }
}
