package org.dayahead.market.internal.robust;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.dayahead.market.Series;
import org.dayahead.market.SolverException;
import org.dayahead.market.internal.dispatch.ResourceFaults;
import org.dayahead.market.internal.dispatch.ScenarioSolver;
import org.dayahead.market.internal.model.CompiledAggregator;
import org.dayahead.market.internal.model.ScenarioProgram;
import org.dayahead.market.internal.program.Program;
import org.dayahead.market.internal.program.ProgramSession;
import org.dayahead.market.internal.program.Run;
import org.dayahead.market.internal.program.Solved;
import org.dayahead.market.internal.program.SquareApproximation;
import org.dayahead.market.internal.program.Tolerances;
import org.dayahead.market.solver.LinearProgram;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Looks for realisations that cannot deliver a net export within a cost: quickly by climbing, or
 * with proof by a rule or an integer program.
 */
public final class RealisationSearch implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(RealisationSearch.class);

  private static final int MOST_FOUND = 3;
  private static final int MOST_CLIMBS = 10;
  private static final int RECENT_STARTS = 8;

  /** Beyond this many coordinates that hurt both ways, a rule is sought before branching. */
  private static final int MOST_BRANCHED_BOTH_WAYS = 3;

  private final BudgetSet set;
  private final LinearResponse response;
  private final Run run;
  private final ProgramSession session;
  private final SquareApproximation squares = new SquareApproximation();

  /** The realisations returned so far. The forecast counts as one. */
  private final List<Series> known = new ArrayList<>();

  private record Trial(
      Series z, ScenarioProgram scenario, Solved solved, boolean violates, boolean refined) {}

  /** Checks that the aggregator's resources follow their sets linearly. */
  public RealisationSearch(CompiledAggregator compiled, Run run) {
    if (!run.solver().supportsIntegers()) {
      throw new SolverException(
          "The solver '"
              + run.solver().name()
              + "' takes no integer variables, which continuous uncertainty sets need; choose glop, or give scenarios");
    }
    this.set = new BudgetSet(compiled.aggregator().resources(), compiled.horizon());
    this.response = new LinearResponse(compiled, set, run);
    this.run = run;
    this.session = new ProgramSession(run);
    known.add(Series.of(new double[set.size()]));
  }

  /** Returns a few new realisations that break the limit. Finding none proves nothing. */
  public List<ScenarioProgram> climb(double[] netExport, double costLimit) {
    Set<Series> visited = new HashSet<>();
    List<Trial> found = new ArrayList<>();
    for (Series start : starts(netExport.length)) {
      Trial best = null;
      Series z = start;
      for (int step = 0; step < MOST_CLIMBS && visited.add(z); step++) {
        Trial trial = tryOut(z, netExport, costLimit);
        best = trial.violates() && !known.contains(z) ? trial : best;
        z = Series.of(set.maximise(response.gradient(trial.solved())));
      }
      if (best != null) {
        found.add(best);
      }
    }
    return found.stream()
        .sorted(Comparator.comparingDouble(trial -> -trial.solved().objective()))
        .limit(MOST_FOUND)
        .map(this::keep)
        .toList();
  }

  /**
   * Starts from recent finds, and from a spell of low or high values around each slot, which is
   * what drains or fills a store.
   */
  private List<Series> starts(int slots) {
    List<Series> starts =
        new ArrayList<>(known.subList(Math.max(0, known.size() - RECENT_STARTS), known.size()));
    for (int slot = 0; slot < slots; slot++) {
      for (int sign = -1; sign <= 1; sign += 2) {
        double[] nearness = new double[set.size()];
        for (int index = 0; index < nearness.length; index++) {
          nearness[index] =
              sign * response.harm(index) / (1.0 + Math.abs(set.coordinate(index).slot() - slot));
        }
        starts.add(Series.of(set.maximise(nearness)));
      }
    }
    return starts;
  }

  /** Returns a new realisation that breaks the limit, or nothing, which proves that none does. */
  public Optional<ScenarioProgram> prove(double[] netExport, double costLimit) {
    while (set.size() > 0) {
      Program forecast = ScenarioSolver.elastic(response.forecast(), netExport, true, 0);
      // Chords overstate a square, so a proof with them holds for the parabola too.
      LinearProgram dispatch = squares.expand(forecast.linear().build(), forecast.squares());
      if (response.twoSidedCoordinates() > MOST_BRANCHED_BOTH_WAYS
          && hasRule(dispatch, costLimit)) {
        break;
      }
      ViolationProgram violation = new ViolationProgram(set, response, dispatch, costLimit);
      Solved optimum;
      try (ProgramSession integers = new ProgramSession(run)) {
        optimum = integers.optimum(new Program(violation.build().toBuilder()));
      }
      if (-optimum.objective() <= Tolerances.DELIVERY) {
        break;
      }
      Trial trial = tryOut(Series.of(violation.worst(optimum)), netExport, costLimit);
      if (trial.violates() || !trial.refined()) {
        // If the worst is one that the caller already has, the others are within its tolerance too.
        return known.contains(trial.z()) ? Optional.empty() : Optional.of(keep(trial));
      }
    }
    return Optional.empty();
  }

  private boolean hasRule(LinearProgram dispatch, double costLimit) {
    try (ProgramSession rules = new ProgramSession(run)) {
      Solved best = rules.solve(new PolicyProgram(set, response, dispatch, costLimit).build());
      LOG.debug(
          "Sought a rule in a {} after {}: {}",
          best.program(),
          run.elapsed(),
          best.isOptimal() ? best.objective() : best.result());
      return best.isOptimal() && best.objective() <= Tolerances.DELIVERY;
    } catch (SolverException failure) {
      LOG.debug("The search for a rule failed, so branching decides", failure);
      return false;
    }
  }

  private ScenarioProgram keep(Trial trial) {
    known.add(trial.z());
    return trial.scenario();
  }

  private Trial tryOut(Series z, double[] netExport, double costLimit) {
    ScenarioProgram scenario = response.realise(z.toArray());
    Program program =
        ScenarioSolver.elastic(scenario, netExport, true, ScenarioSolver.firstPenalty(scenario));
    LinearProgram linear = program.linear().build();
    boolean refined = false;
    Solved solved = session.solve(squares.expand(linear, program.squares()));
    while (solved.isOptimal() && squares.refine(solved)) {
      refined = true;
      solved = session.solve(squares.expand(linear, program.squares()));
    }
    if (!solved.isOptimal()) {
      throw ResourceFaults.explain(scenario, solved, run);
    }
    int ownColumns = scenario.linear().variables();
    boolean misses =
        Arrays.stream(solved.values(ownColumns, 2 * netExport.length)).sum() > Tolerances.DELIVERY;
    return new Trial(
        z,
        scenario,
        solved,
        misses || Tolerances.isAbove(scenario.cost(solved.values(0, ownColumns)), costLimit),
        refined);
  }

  @Override
  public void close() {
    session.close();
  }
}
