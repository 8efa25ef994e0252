package org.dayahead.market.internal.commit;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.dayahead.market.ClearingTimeoutException;
import org.dayahead.market.SolverException;
import org.dayahead.market.internal.compile.DayAheadValues;
import org.dayahead.market.internal.compile.MarketModel;
import org.dayahead.market.internal.optimise.Extension;
import org.dayahead.market.internal.optimise.Optimiser;
import org.dayahead.market.internal.optimise.Outcome;
import org.dayahead.market.internal.optimise.Relaxation;
import org.dayahead.market.internal.optimise.WorkingSet;
import org.dayahead.market.internal.plan.Plan;
import org.dayahead.market.internal.plan.Planner;
import org.dayahead.market.internal.recourse.ResourceFaults;
import org.dayahead.market.internal.run.Run;
import org.dayahead.market.solver.SolverResult;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Chooses a market's integer decisions. Where many single units make up all that is not convex,
 * column generation gives a strong bound and good patterns without ever writing the whole program.
 * If that leaves a gap, and in any other market, the whole program is searched.
 */
public final class CommitmentSearch {
  private static final Logger LOG = LoggerFactory.getLogger(CommitmentSearch.class);

  /**
   * The shares of the gap that the dual may be short of its highest: at first, and once a dive has
   * not closed it.
   */
  private static final double ROUGH_DUAL = 0.3;

  private static final double FINE_DUAL = 0.01;
  private static final int MOST_DIVES = 10;
  private static final double LEAST_DUAL_GAP = 1e-5;

  private final MarketModel model;
  private final Gap gap;
  private final Run run;
  private @Nullable DayAheadValues best;
  private @Nullable DayAheadValues unchecked;
  private @Nullable MarketModel fixed;
  private Outcome.@Nullable Optimum optimum;
  private @Nullable ColumnGeneration dual;
  private Set<String> mixedUnits = Set.of();
  private List<WorkingSet> workingSets;

  public CommitmentSearch(MarketModel model, Gap gap, Run run) {
    this.model = model;
    this.gap = gap;
    this.run = run;
    this.workingSets = WorkingSet.emptyFor(model);
  }

  /** Returns the scenarios and realisations that the search has needed. */
  public List<WorkingSet> workingSets() {
    return workingSets;
  }

  /**
   * Returns the best decisions, or nothing if there are none. From then on the run has overtime.
   *
   * @throws ClearingTimeoutException if the time runs out before any are found
   */
  public Optional<Committed> run() {
    run.enter("choosing what is on");
    boolean late = false;
    try {
      if (Planner.decomposesByUnit(Gap.isSmall(model), run.options().method())) {
        searchByUnit();
      }
      if (!gap.isClosed()) {
        searchWhole();
      }
    } catch (ClearingTimeoutException timeout) {
      run.grantOvertime();
      if (unchecked != null) {
        offer(unchecked);
      }
      if (best == null) {
        throw timeout;
      }
      late = !gap.isClosed();
    }
    if (best == null) {
      return Optional.empty();
    }
    run.grantOvertime();
    return Optional.of(
        new Committed(
            fixed != null ? fixed : model.fixing(best, run),
            Optional.ofNullable(optimum),
            gap.bound(),
            late,
            Optional.ofNullable(dual)));
  }

  private void searchByUnit() {
    Parts parts = Parts.of(model.aggregators(), 0, run);
    if (!parts.areAllUnits()) {
      return;
    }
    try (ColumnGeneration generation = new ColumnGeneration(model, parts, run)) {
      if (!generation.startFromGuess() || !raise(generation, ROUGH_DUAL)) {
        return;
      }
      dual = generation;
      Dive dive = new Dive(generation, parts, run);
      mixedUnits = dive.mixedUnits();
      dive.roundUp().ifPresent(this::offer);
      for (int seed = 0; seed < MOST_DIVES && !gap.isClosed(); seed++) {
        raise(generation, seed == 0 ? ROUGH_DUAL / 3 : FINE_DUAL);
        if (!gap.isClosed()) {
          dive.dive(seed, gap.cost()).ifPresent(this::offer);
        }
      }
    } catch (SolverException failure) {
      LOG.debug("The search by unit failed: {}", failure.getMessage());
    }
  }

  private boolean raise(ColumnGeneration generation, double shareOfGap) {
    boolean feasible =
        generation.raise(Math.max(LEAST_DUAL_GAP, shareOfGap * gap.share()), gap::raiseBound);
    run.checkStop();
    return feasible;
  }

  /**
   * Clears the convex market under some decisions. Only its first plan is tried, since the others
   * would take long to confirm that they are infeasible.
   */
  private void offer(DayAheadValues values) {
    unchecked = values;
    MarketModel convex = model.fixing(values, run);
    LOG.debug("Fixed the integers after {}", run.elapsed());
    try {
      Plan plan = Planner.plans(convex, Plan.Goal.SCHEDULES, run.options().method()).get(0);
      if (Optimiser.optimise(convex, plan, WorkingSet.emptyFor(convex), false, run)
              instanceof Outcome.Optimum found
          && gap.lowerCost(found.cost())) {
        best = values;
        fixed = convex;
        optimum = found;
      }
    } catch (SolverException failure) {
      LOG.debug("The market did not clear under the chosen integers: {}", failure.getMessage());
    }
    unchecked = null;
  }

  private void searchWhole() {
    Plan plan = Planner.forSearch(model, Plan.Goal.COST, run.options().method());
    try (Relaxation relaxation =
            Relaxation.forSearch(model, plan, workingSets, Extension.NONE, run);
        BranchAndCut search = new BranchAndCut(relaxation, gap, run)) {
      try {
        if ((best == null ? search.solve() : goOn(search, best)) == SolverResult.Status.UNBOUNDED) {
          throw ResourceFaults.unbounded(
              model.aggregators().stream().flatMap(each -> each.scenarios().stream()).toList(),
              run);
        }
      } finally {
        workingSets = relaxation.workingSets();
        unchecked = search.unchecked().orElse(null);
        search
            .best()
            .filter(solved -> solved.objective() <= gap.cost())
            .ifPresent(
                solved -> {
                  best = search.integers().valuesAt(solved.values());
                  fixed = null;
                  optimum = null;
                });
      }
    }
  }

  /** Searches first among the units that the dive has had to round. */
  private SolverResult.Status goOn(BranchAndCut search, DayAheadValues start) {
    double[] point = search.integers().pointOf(start);
    search.offer(point);
    search.searchNear(point, search.integers().of(mixedUnits::contains));
    return search.searchWhole();
  }
}
