package org.dayahead.market.internal.dispatch;

import org.dayahead.market.internal.model.ScenarioProgram;
import org.dayahead.market.internal.program.Program;
import org.dayahead.market.internal.program.Solved;
import org.dayahead.market.internal.program.Tolerances;
import org.jspecify.annotations.Nullable;

/**
 * One scenario's cheapest way to deliver a net export, or to come as near as it can. All numbers
 * are scaled.
 */
public final class Delivery {
  private final ScenarioProgram scenario;
  private final double[] values;
  private final double[] shortfall;
  private final double[] marginalCost;
  private final double penalty;
  private final double cost;
  private final double imbalance;

  /**
   * What it takes to look for an equally cheap dispatch; kept only where paired variables overlap.
   */
  record Overlap(Program program, Solved optimum) {}

  private @Nullable Overlap overlap;

  Delivery(
      ScenarioProgram scenario,
      double[] values,
      double[] shortfall,
      double[] marginalCost,
      double penalty,
      @Nullable Overlap overlap) {
    this.scenario = scenario;
    this.values = values;
    this.shortfall = shortfall;
    this.marginalCost = marginalCost;
    this.penalty = penalty;
    this.overlap = overlap;
    this.cost = scenario.cost(values);
    double sum = 0;
    for (double missing : shortfall) {
      sum += Math.abs(missing);
    }
    this.imbalance = sum;
  }

  public ScenarioProgram scenario() {
    return scenario;
  }

  public double[] values() {
    return values;
  }

  /** Returns the power that is missing in a slot; a surplus is negative. */
  public double shortfall(int slot) {
    return shortfall[slot];
  }

  /** Returns a slope of the {@link #penalisedCost} in one slot's net export. */
  public double marginalCost(int slot) {
    return marginalCost[slot];
  }

  public double cost() {
    return cost;
  }

  public double imbalance() {
    return imbalance;
  }

  public boolean isDelivered() {
    return imbalance <= Tolerances.DELIVERY;
  }

  /**
   * Returns the cost with the imbalance at its penalty: a convex function that is never above the
   * true cost.
   */
  public double penalisedCost() {
    return cost + penalty * imbalance;
  }

  double penalty() {
    return penalty;
  }

  /** Hands the overlap over once, since searching it changes its program. */
  @Nullable Overlap takeOverlap() {
    Overlap taken = overlap;
    overlap = null;
    return taken;
  }
}
