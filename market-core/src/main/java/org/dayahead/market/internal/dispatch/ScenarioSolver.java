package org.dayahead.market.internal.dispatch;

import java.util.Arrays;
import java.util.IdentityHashMap;
import org.dayahead.market.internal.model.Block;
import org.dayahead.market.internal.model.ScenarioProgram;
import org.dayahead.market.internal.program.Program;
import org.dayahead.market.internal.program.ProgramSession;
import org.dayahead.market.internal.program.Run;
import org.dayahead.market.internal.program.Slack;
import org.dayahead.market.internal.program.Solved;
import org.dayahead.market.internal.program.TieBreak;
import org.dayahead.market.internal.program.Tolerances;
import org.dayahead.market.solver.LinearProgram;
import org.dayahead.market.solver.SolverResult;

/**
 * Dispatches one scenario after another on a warm-started session. Imbalance is allowed at a
 * penalty, so that every solve gives a cost and slopes, and a schedule on the very edge of what can
 * be delivered is not lost to rounding.
 */
public final class ScenarioSolver implements AutoCloseable {
  private static final double PENALTY_OVER_DEAREST = 100;
  private static final double PENALTY_GROWTH = 100;
  private static final double LARGEST_PENALTY = 1e14;

  private final Run run;
  private final ProgramSession costs;
  private final ProgramSession imbalances;
  private final ProgramSession ties;
  private final IdentityHashMap<ScenarioProgram, Template> templates = new IdentityHashMap<>();

  private record Template(LinearProgram atZeroExport, double penalty) {}

  public ScenarioSolver(Run run) {
    this.run = run;
    this.costs = new ProgramSession(run);
    this.imbalances = new ProgramSession(run);
    this.ties = new ProgramSession(run);
  }

  /**
   * Dispatches at a penalty far above the scenario's costs. It may leave an imbalance that could be
   * avoided at a still higher cost.
   */
  public Delivery quickly(ScenarioProgram scenario, double[] netExport) {
    return atPenalty(scenario, netExport, template(scenario).penalty());
  }

  private Template template(ScenarioProgram scenario) {
    return templates.computeIfAbsent(
        scenario,
        unused -> {
          double penalty = firstPenalty(scenario);
          return new Template(
              elastic(scenario, new double[scenario.injections().size()], true, penalty)
                  .linear()
                  .build(),
              penalty);
        });
  }

  /** Copies the template, which is far quicker than writing the program again. */
  private Program fromTemplate(ScenarioProgram scenario, double[] netExport) {
    LinearProgram atZero = template(scenario).atZeroExport();
    Program program = scenario.startOf(atZero);
    for (int slot = 0; slot < netExport.length; slot++) {
      int row = scenario.linear().rows() + slot;
      double target = atZero.rowLower(row) + netExport[slot];
      program.linear().setRowBounds(row, target, target);
    }
    return program;
  }

  /** Returns a price of imbalance far above a scenario's costs. */
  public static double firstPenalty(ScenarioProgram scenario) {
    double dearest = 1;
    for (int column = 0; column < scenario.linear().variables(); column++) {
      dearest = Math.max(dearest, Math.abs(scenario.linear().cost(column)));
    }
    return PENALTY_OVER_DEAREST * dearest;
  }

  /**
   * Returns the cheapest of the dispatches with the least imbalance, raising the penalty until it
   * is one.
   */
  public Delivery exactly(Delivery quick, double[] netExport) {
    if (quick.isDelivered()) {
      return quick;
    }
    double least = leastImbalance(quick.scenario(), netExport).imbalance();
    Delivery delivery = quick;
    while (delivery.imbalance() > least + Tolerances.DELIVERY / 2
        && delivery.penalty() < LARGEST_PENALTY) {
      delivery = atPenalty(quick.scenario(), netExport, PENALTY_GROWTH * delivery.penalty());
    }
    return delivery;
  }

  /** Returns a dispatch with the least imbalance, whatever it costs. */
  public Delivery leastImbalance(ScenarioProgram scenario, double[] netExport) {
    Program program = elastic(scenario, netExport, false, 1);
    Solved solved = imbalances.solve(program);
    if (!solved.isOptimal()) {
      throw ResourceFaults.explain(scenario, solved, run);
    }
    return read(scenario, program, solved, 1);
  }

  /**
   * Returns the values of an equally cheap dispatch that avoids overlaps of paired variables where
   * it can.
   */
  public double[] withoutOverlap(Delivery delivery) {
    Delivery.Overlap overlap = delivery.takeOverlap();
    double[] values = delivery.values();
    if (overlap != null) {
      TieBreak.avoidOverlaps(
              overlap.program(), overlap.optimum(), () -> ties.solve(overlap.program()))
          .ifPresent(solved -> Arrays.setAll(values, solved::value));
    }
    return values;
  }

  private Delivery atPenalty(ScenarioProgram scenario, double[] netExport, double penalty) {
    Program program =
        penalty == template(scenario).penalty()
            ? fromTemplate(scenario, netExport)
            : elastic(scenario, netExport, true, penalty);
    Solved solved = costs.solveAnother(program);
    if (solved.isOptimal()) {
      return read(scenario, program, solved, penalty);
    }
    if (solved.result().status() == SolverResult.Status.UNBOUNDED
        && penalty < Math.sqrt(LARGEST_PENALTY)) {
      return atPenalty(scenario, netExport, PENALTY_GROWTH * penalty);
    }
    throw ResourceFaults.explain(scenario, solved, run);
  }

  /**
   * The scenario's own columns and rows come first; then each slot has a shortfall, a surplus and a
   * balance.
   */
  public static Program elastic(
      ScenarioProgram scenario, double[] netExport, boolean withCosts, double penalty) {
    Program program = scenario.startOf(scenario.linear());
    LinearProgram.Builder linear = withCosts ? program.linear() : program.linear().clearObjective();
    Block block = new Block(scenario, 0, 0);
    for (int slot = 0; slot < netExport.length; slot++) {
      block.addBalanceRow(linear, slot, netExport[slot]);
      Slack.addToRow(linear, penalty);
    }
    return program;
  }

  private static Delivery read(
      ScenarioProgram scenario, Program program, Solved solved, double penalty) {
    int columns = scenario.linear().variables();
    double[] values = solved.values(0, columns);
    double[] shortfall = new double[scenario.injections().size()];
    double[] marginalCost = new double[shortfall.length];
    for (int slot = 0; slot < shortfall.length; slot++) {
      shortfall[slot] = Slack.shortfall(solved, columns + 2 * slot);
      marginalCost[slot] = solved.dual(scenario.linear().rows() + slot);
    }
    return new Delivery(
        scenario,
        values,
        shortfall,
        marginalCost,
        penalty,
        scenario.overlaps(values) ? new Delivery.Overlap(program, solved) : null);
  }

  @Override
  public void close() {
    costs.close();
    imbalances.close();
    ties.close();
  }
}
