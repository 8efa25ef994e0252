package org.dayahead.market.internal.master;

import static java.lang.Double.POSITIVE_INFINITY;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.Predicate;
import org.dayahead.market.internal.model.CompiledAggregator;
import org.dayahead.market.internal.network.Grid;
import org.dayahead.market.internal.network.Injections;
import org.dayahead.market.internal.program.Program;
import org.dayahead.market.internal.program.ProgramSession;
import org.dayahead.market.internal.program.Run;
import org.dayahead.market.internal.program.Solved;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The program over all schedules. It starts as a relaxation, and grows by the line limits and
 * scenarios that its optimum breaks until it breaks none.
 */
public final class Master implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Master.class);

  private final Run run;
  private final Program program = new Program();
  private final Injections injections;
  private final List<Position> positions = new ArrayList<>();
  private final ProgramSession session;
  private Predicate<Solved> addBrokenLimits = solved -> false;

  /**
   * Places the aggregators. The caller then ties their {@link #injections} to a grid or to prices.
   */
  public Master(List<CompiledAggregator> aggregators, Strategy strategy, Run run) {
    this.run = run;
    this.injections = new Injections(aggregators.get(0).horizon().slots());
    this.session = new ProgramSession(run);
    for (CompiledAggregator aggregator : aggregators) {
      run.checkStop();
      positions.add(strategy.place(aggregator, program, injections));
    }
  }

  public Program program() {
    return program;
  }

  public Injections injections() {
    return injections;
  }

  public List<Position> positions() {
    return positions;
  }

  public ProgramSession session() {
    return session;
  }

  /** Has each optimum checked against the limits that a grid has left out. */
  public <G extends Grid> G watch(G grid) {
    addBrokenLimits = grid::addBrokenLimits;
    return grid;
  }

  /** Returns an optimum that breaks nothing left out, or else the solve that found none. */
  public Solved relax() {
    while (true) {
      Solved solved = session.solve(program);
      LOG.debug("Solved a {} after {}: {}", solved.program(), run.elapsed(), solved.result());
      if (!solved.isOptimal()) {
        return solved;
      }
      if (addBrokenLimits.test(solved)) {
        run.reportRound(POSITIVE_INFINITY);
      } else if (tighten(positions, solved::value)) {
        run.reportRound(
            positions.stream().mapToDouble(Position::underestimate).sum()
                / Math.max(1, Math.abs(solved.objective())));
      } else {
        return solved;
      }
    }
  }

  /**
   * Adds the scenarios that rule out a step from an optimum, and returns whether there were any.
   */
  public boolean tightenAlong(Solved optimum, IntToDoubleFunction direction, double step) {
    List<Position> moved =
        positions.stream().filter(position -> position.isTestedBy(direction)).toList();
    return tighten(moved, column -> optimum.value(column) + step * direction.applyAsDouble(column));
  }

  private boolean tighten(List<Position> tested, IntToDoubleFunction point) {
    return tightenAfter(tested, point, position -> position.inspect(point, run))
        || tightenAfter(tested, point, position -> position.inspectThoroughly(point, run));
  }

  private boolean tightenAfter(
      List<Position> tested,
      IntToDoubleFunction point,
      Function<Position, List<Runnable>> inspection) {
    List<Runnable> tasks = new ArrayList<>();
    List<Position> inspected = new ArrayList<>();
    for (Position position : tested) {
      if (tasks.addAll(inspection.apply(position))) {
        inspected.add(position);
      }
    }
    run.inParallel(tasks);
    boolean grew = false;
    for (Position position : inspected) {
      grew |= position.tighten(point, run);
    }
    return grew;
  }

  @Override
  public void close() {
    session.close();
    positions.forEach(Position::close);
  }
}
