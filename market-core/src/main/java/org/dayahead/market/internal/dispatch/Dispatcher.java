package org.dayahead.market.internal.dispatch;

import static java.util.Objects.requireNonNull;

import com.google.common.primitives.Ints;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.dayahead.market.internal.model.CompiledAggregator;
import org.dayahead.market.internal.program.Run;

/**
 * Dispatches all scenarios of one aggregator in parallel. The scenarios are dealt to a number of
 * sessions that depends on their count alone, so the results do not depend on the threads.
 */
public final class Dispatcher implements AutoCloseable {
  private static final int MOST_SESSIONS = 16;
  private static final int LEAST_SCENARIOS_A_SESSION = 25;

  private final CompiledAggregator aggregator;
  private final List<ScenarioSolver> solvers = new ArrayList<>();
  private List<Integer> order = List.of();
  private double[] netExport = new double[0];
  private Delivery[] deliveries = new Delivery[0];

  public Dispatcher(CompiledAggregator aggregator, Run run) {
    this.aggregator = aggregator;
    int sessions =
        Ints.constrainToRange(
            aggregator.scenarios().size() / LEAST_SCENARIOS_A_SESSION, 1, MOST_SESSIONS);
    for (int session = 0; session < sessions; session++) {
      solvers.add(new ScenarioSolver(run));
    }
  }

  /** A step to take on one scenario, with the solver that it was dealt to. */
  public interface Step {
    void take(ScenarioSolver solver, int scenario);
  }

  /**
   * Returns the tasks that take a step on each scenario. Neighbours are alike, which shortens warm
   * starts.
   */
  public List<Runnable> tasks(Step step) {
    if (order.size() != aggregator.scenarios().size()) {
      order = aggregator.scenariosByEnergy();
    }
    List<Runnable> tasks = new ArrayList<>();
    for (int session = 0; session < solvers.size(); session++) {
      ScenarioSolver solver = solvers.get(session);
      List<Integer> share =
          order.subList(
              session * order.size() / solvers.size(),
              (session + 1) * order.size() / solvers.size());
      tasks.add(() -> share.forEach(scenario -> step.take(solver, scenario)));
    }
    return tasks;
  }

  /** Sets the net export to deliver. Deliveries are kept for as long as it stays the same. */
  public void aimAt(double[] export) {
    if (isSame(netExport, export)) {
      deliveries = Arrays.copyOf(deliveries, aggregator.scenarios().size());
    } else {
      netExport = export;
      deliveries = new Delivery[aggregator.scenarios().size()];
    }
  }

  /** Returns whether two net exports differ by rounding at most. */
  public static boolean isSame(double[] first, double[] second) {
    boolean same = first.length == second.length;
    for (int slot = 0; same && slot < first.length; slot++) {
      same = Math.abs(first[slot] - second[slot]) <= 1e-13 * (1 + Math.abs(first[slot]));
    }
    return same;
  }

  /** See {@link ScenarioSolver#quickly}. */
  public Delivery quickly(ScenarioSolver solver, int scenario) {
    if (deliveries[scenario] == null) {
      deliveries[scenario] = solver.quickly(aggregator.scenarios().get(scenario), netExport);
    }
    return deliveries[scenario];
  }

  /** See {@link ScenarioSolver#exactly}. */
  public Delivery exactly(ScenarioSolver solver, int scenario) {
    deliveries[scenario] = solver.exactly(quickly(solver, scenario), netExport);
    return deliveries[scenario];
  }

  /** Returns a delivery that a finished task has found. */
  public Delivery delivery(int scenario) {
    return requireNonNull(deliveries[scenario]);
  }

  @Override
  public void close() {
    solvers.forEach(ScenarioSolver::close);
  }
}
