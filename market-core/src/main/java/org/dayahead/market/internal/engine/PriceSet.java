package org.dayahead.market.internal.engine;

import static java.lang.Double.NEGATIVE_INFINITY;
import static java.lang.Double.POSITIVE_INFINITY;

import com.google.common.collect.ImmutableMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.dayahead.market.Bus;
import org.dayahead.market.ClearingOptions;
import org.dayahead.market.Market;
import org.dayahead.market.PriceRange;
import org.dayahead.market.SolverException;
import org.dayahead.market.internal.program.Run;
import org.dayahead.market.internal.program.Solved;
import org.dayahead.market.internal.text.Text;
import org.dayahead.market.solver.LinearProgram;
import org.dayahead.market.solver.SolverResult;

/**
 * All prices that clear a market. They are the duals of the master program with every bound dropped
 * that its optimum does not touch. So the cost of a little more demand in that program is the
 * highest price, with no step size to choose.
 */
final class PriceSet {
  /** A bound this near counts as touched. */
  private static final double TOUCHED = 1e-8;

  /**
   * How far scenarios that were left out are tested. By convexity, one that allows this step allows
   * every shorter one.
   */
  private static final double TEST_STEP = 1e-3;

  private final MarketSolve solve;
  private LinearProgram cone;

  private record Range(double lowest, double highest) implements PriceRange {
    @Override
    public String toString() {
      return "[" + Text.number(lowest) + ", " + Text.number(highest) + "]";
    }
  }

  PriceSet(MarketSolve solve) {
    this.solve = solve;
    this.cone = coneAtOptimum(solve);
  }

  /** Solves a market again and returns the ranges of some buses and slots. */
  static Map<Bus, List<PriceRange>> ranges(
      Market market, ClearingOptions options, List<Bus> buses, List<Integer> slots) {
    Run run = new Run(options);
    try (MarketSolve solve = MarketSolve.of(market, true, run)) {
      PriceSet prices = new PriceSet(solve);
      ImmutableMap.Builder<Bus, List<PriceRange>> ranges = ImmutableMap.builder();
      for (Bus bus : buses) {
        int index = solve.grid().topology().indexOf(bus);
        ranges.put(bus, slots.stream().map(slot -> prices.range(index, slot)).toList());
      }
      return ranges.buildOrThrow();
    }
  }

  private PriceRange range(int bus, int slot) {
    double one = end(bus, slot, -1);
    double other = end(bus, slot, 1);
    // Where the price is unique, rounding may swap the ends.
    return new Range(Math.min(one, other), Math.max(one, other));
  }

  private double end(int bus, int slot, int direction) {
    Solved solved = serve(demand -> demand.add(solve.grid().demand(bus, slot), direction));
    double perMwh = solve.units().pricePerMwh(solve.market().horizon());
    return solved.isOptimal()
        ? solve.grid().demand(bus, slot).valueAt(solved::dual) * perMwh + 0.0
        : direction * POSITIVE_INFINITY;
  }

  /**
   * Returns the cheapest change that serves some demand in the whole market, or "infeasible" if
   * none does.
   */
  Solved serve(Consumer<DemandChange> describe) {
    while (true) {
      DemandChange demand = new DemandChange(cone.rows());
      describe.accept(demand);
      Solved change = solve.master().session().solve(demand.appliedTo(cone));
      if (change.result().status() == SolverResult.Status.UNBOUNDED) {
        throw new SolverException(
            "The solver's optimum is too imprecise to tell which prices are valid; use the prices as solved, or another solver");
      }
      // A kink between two chords is none of the true cost's, and a scenario left out may rule the
      // change out.
      if (!change.isOptimal()
          || !(solve.master().session().refineSquaresFor(solve.optimum(), change)
              || solve
                  .master()
                  .tightenAlong(
                      solve.optimum(),
                      change::value,
                      TEST_STEP / Math.max(1, demand.largestShift())))) {
        return change;
      }
      solve.solveAgain();
      cone = coneAtOptimum(solve);
    }
  }

  private static LinearProgram coneAtOptimum(MarketSolve solve) {
    while (solve.grid().addReachedLimits(solve.optimum())) {
      solve.solveAgain();
    }
    Solved optimum = solve.optimum();
    LinearProgram program = optimum.program();
    LinearProgram.Builder cone = program.toBuilder();
    for (int column = 0; column < program.variables(); column++) {
      Steps steps = Steps.from(optimum.value(column), program.lower(column), program.upper(column));
      cone.setBounds(column, steps.lowest(), steps.highest());
    }
    for (int row = 0; row < program.rows(); row++) {
      Steps steps = Steps.from(optimum.activity(row), program.rowLower(row), program.rowUpper(row));
      cone.setRowBounds(row, steps.lowest(), steps.highest());
    }
    return cone.build();
  }

  /**
   * The directions in which a value can move: each end is 0 at a bound that it touches, and else
   * infinite.
   */
  private record Steps(double lowest, double highest) {
    /**
     * However narrow a range is, only its nearer bound is touched, or a short chord would seem
     * fixed.
     */
    static Steps from(double value, double lower, double upper) {
      if (lower == upper) {
        return new Steps(0, 0);
      }
      boolean touches = Math.min(value - lower, upper - value) <= TOUCHED + 1e-12 * Math.abs(value);
      boolean nearerLower = value - lower < upper - value;
      return new Steps(
          touches && nearerLower ? 0 : NEGATIVE_INFINITY,
          touches && !nearerLower ? 0 : POSITIVE_INFINITY);
    }
  }
}
