package org.dayahead.market.internal.optimise;

import java.util.List;
import java.util.Optional;
import org.dayahead.market.internal.plan.Plan;

/** How an optimisation ended. */
public sealed interface Outcome {
  /**
   * The best decisions, scaled.
   *
   * @param plan the one that found them, with decision rules where those were needed
   * @param untangled equally cheap decisions with fewer overlaps, if there was a search for them
   *     and it found some
   * @param cost what the decisions cost
   * @param lowerBound what no decisions can cost less than. It is below the cost by more than
   *     rounding only under a decision rule.
   */
  record Optimum(
      Plan plan,
      List<WorkingSet> workingSets,
      Decisions decisions,
      Optional<Decisions> untangled,
      MarketDuals duals,
      double cost,
      double lowerBound)
      implements Outcome {}

  /**
   * No decisions are feasible.
   *
   * @param workingSets with the realisations that show it
   */
  record Infeasible(List<WorkingSet> workingSets) implements Outcome {}

  /** The cost has no lower bound, at least without the rows that were left out. */
  record Unbounded() implements Outcome {}
}
