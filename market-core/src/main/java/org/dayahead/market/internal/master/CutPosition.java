package org.dayahead.market.internal.master;

import static java.lang.Double.NEGATIVE_INFINITY;
import static java.lang.Double.POSITIVE_INFINITY;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.dayahead.market.ClearingMethod;
import org.dayahead.market.Risk;
import org.dayahead.market.internal.dispatch.Delivery;
import org.dayahead.market.internal.dispatch.Dispatcher;
import org.dayahead.market.internal.model.CompiledAggregator;
import org.dayahead.market.internal.model.RiskWeights;
import org.dayahead.market.internal.network.Injections;
import org.dayahead.market.internal.program.Program;
import org.dayahead.market.internal.program.Run;
import org.dayahead.market.internal.program.Slack;
import org.dayahead.market.internal.program.Solved;
import org.dayahead.market.internal.program.Tolerances;
import org.jspecify.annotations.Nullable;

/**
 * The expected cost or the CVaR, modelled by cutting planes in the net export, one number a slot.
 * The scenarios are dealt into a fixed number of groups with a plane for each, so the master does
 * not grow with their count. A scenario is written out only if it limits what can be delivered.
 */
final class CutPosition extends Position {
  private static final int MOST_GROUPS = 25;
  private static final int MOST_ADDED_A_ROUND = 2;

  /**
   * Up to this many scenarios, an expectation is quicker written out and started from a sample's
   * prices.
   */
  private static final int MOST_WRITTEN_OUT = 50;

  /** Up to this many scenarios in its tail, a CVaR is quicker by generating them. */
  private static final int MOST_GENERATED = 16;

  private final double[] probabilities;
  private final Risk risk;
  private final List<List<Integer>> groups = new ArrayList<>();
  private final int firstGroupColumn;
  private final int thresholdColumn;
  private final int firstRegionRow;
  private final int firstEscapeColumn;

  CutPosition(CompiledAggregator compiled, Program program, Injections injections) {
    super(compiled, program);
    probabilities = compiled.probabilities();
    risk = compiled.aggregator().risk();
    addSchedule(injections);
    List<Integer> byEnergy = compiled.scenariosByEnergy();
    List<Integer> possible =
        byEnergy.stream().filter(scenario -> probabilities[scenario] > 0).toList();
    int count = Math.min(MOST_GROUPS, possible.size());
    // The expectation is the CVaR with the threshold fixed at 0 and no floor on the excess over it.
    thresholdColumn = risk.level() == 0 ? linear.addVariable(0, 0, 0) : program.addFreeVariable(1);
    firstGroupColumn = linear.variables();
    for (int group = 0; group < count; group++) {
      groups.add(
          possible.subList(group * possible.size() / count, (group + 1) * possible.size() / count));
      linear.addVariable(
          risk.level() == 0 ? NEGATIVE_INFINITY : 0,
          POSITIVE_INFINITY,
          probabilityOf(group) / (1 - risk.level()));
    }
    firstRegionRow = linear.rows();
    firstEscapeColumn = linear.variables();
    for (int slot = 0; slot < slots; slot++) {
      linear.addRow(NEGATIVE_INFINITY, POSITIVE_INFINITY);
      linear.addTerm(netExportColumn(slot), 1);
      Slack.addToRow(linear, 0);
    }
    include(byEnergy.get(0));
  }

  /** Returns whether a method models an aggregator by cutting planes. */
  static boolean suits(CompiledAggregator compiled, ClearingMethod method) {
    int scenarios = compiled.aggregator().scenarioCount();
    double level = compiled.aggregator().risk().level();
    int most =
        method != ClearingMethod.AUTOMATIC ? 0 : level == 0 ? MOST_WRITTEN_OUT : MOST_GENERATED;
    return method != ClearingMethod.SINGLE_LP && scenarios > 1 && scenarios * (1 - level) > most;
  }

  private double probabilityOf(int group) {
    return groups.get(group).stream().mapToDouble(scenario -> probabilities[scenario]).sum();
  }

  @Override
  public void include(int scenario) {
    if (!blocks().containsKey(scenario)) {
      embedDelivering(scenario, 0);
    }
  }

  /**
   * Keeps the net export near a centre. It may leave at a price, since limits added later may rule
   * the centre out.
   */
  void confine(double[] centre, double radius, double escapePrice) {
    for (int slot = 0; slot < slots; slot++) {
      linear.setRowBounds(firstRegionRow + slot, centre[slot] - radius, centre[slot] + radius);
      linear
          .setCost(firstEscapeColumn + 2 * slot, escapePrice)
          .setCost(firstEscapeColumn + 2 * slot + 1, escapePrice);
    }
  }

  @Override
  public void holdIfApproximate(Solved point) {
    confine(netExport(point::value), 0, point.program().cost(firstEscapeColumn));
  }

  /**
   * Returns whether the confinement holds an optimum back, so that its objective is no bound on the
   * market's.
   */
  boolean isConfined(Solved solved) {
    return IntStream.range(0, slots)
        .anyMatch(slot -> Math.abs(solved.dual(firstRegionRow + slot)) > Tolerances.ZERO);
  }

  /** Returns this position's part of the master's objective. */
  double modelCost(Solved solved) {
    double cost = 0;
    for (int column = thresholdColumn; column < firstEscapeColumn + 2 * slots; column++) {
      cost += solved.program().cost(column) * solved.value(column);
    }
    return cost;
  }

  /** Returns the tasks that dispatch every scenario for a net export. */
  List<Runnable> evaluate(double[] netExport, Run run) {
    Dispatcher dispatcher = dispatcher(netExport, run);
    // A scenario that is written out can deliver, so any imbalance left shows too low a penalty.
    return dispatcher.tasks(
        (solver, scenario) -> {
          if (blocks().containsKey(scenario)) {
            dispatcher.exactly(solver, scenario);
          } else {
            dispatcher.quickly(solver, scenario);
          }
        });
  }

  /** What an evaluation found. */
  record Evaluation(double cost, boolean delivered, boolean grew) {}

  /**
   * After an evaluation, adds the planes that it gives and the scenarios that could not deliver.
   *
   * @param solved the master's optimum at this net export, or null before the first
   */
  Evaluation learn(double[] netExport, @Nullable Solved solved, Run run) {
    Dispatcher dispatcher = dispatcher(netExport, run);
    double[] costs = new double[probabilities.length];
    double[] imbalances = new double[probabilities.length];
    for (int scenario = 0; scenario < costs.length; scenario++) {
      Delivery delivery = dispatcher.delivery(scenario);
      costs[scenario] = delivery.isDelivered() ? delivery.cost() : delivery.penalisedCost();
      imbalances[scenario] =
          delivery.isDelivered() || blocks().containsKey(scenario) ? 0 : delivery.imbalance();
    }
    double[] weights = RiskWeights.of(risk, probabilities, costs);
    double valueAtRisk =
        IntStream.range(0, costs.length)
            .filter(scenario -> weights[scenario] > 0)
            .mapToDouble(scenario -> costs[scenario])
            .min()
            .orElseThrow();
    int rows = linear.rows();
    for (int group = 0; group < groups.size(); group++) {
      List<Integer> members = groups.get(group);
      List<Integer> inTail =
          members.stream().filter(scenario -> costs[scenario] >= valueAtRisk).toList();
      addPlane(group, inTail, dispatcher, netExport, solved);
      if (solved != null && risk.level() > 0) {
        List<Integer> aboveThreshold =
            members.stream()
                .filter(scenario -> costs[scenario] > solved.value(thresholdColumn))
                .toList();
        addPlane(
            group,
            aboveThreshold.equals(inTail) ? List.of() : aboveThreshold,
            dispatcher,
            netExport,
            solved);
      }
    }
    List<Integer> undelivered =
        RiskWeights.costliestFirst(imbalances).stream()
            .filter(scenario -> imbalances[scenario] > 0)
            .limit(MOST_ADDED_A_ROUND)
            .toList();
    undelivered.forEach(this::include);
    return new Evaluation(
        RiskWeights.measure(risk, probabilities, costs),
        undelivered.isEmpty(),
        linear.rows() > rows);
  }

  /**
   * Bounds a group's mean excess over the threshold by the tangents of some of its scenarios, if
   * that cuts the optimum off.
   */
  private void addPlane(
      int group,
      List<Integer> scenarios,
      Dispatcher dispatcher,
      double[] netExport,
      @Nullable Solved solved) {
    double probability = probabilityOf(group);
    double share = 0;
    double cost = 0;
    double[] slope = new double[slots];
    for (int scenario : scenarios) {
      Delivery delivery = dispatcher.delivery(scenario);
      double weight = probabilities[scenario] / probability;
      share += weight;
      cost += weight * delivery.penalisedCost();
      for (int slot = 0; slot < slots; slot++) {
        slope[slot] += weight * delivery.marginalCost(slot);
      }
    }
    if (scenarios.isEmpty()
        || (solved != null
            && !Tolerances.isAbove(
                cost,
                share * solved.value(thresholdColumn) + solved.value(firstGroupColumn + group)))) {
      return;
    }
    int row = linear.addRow(0, 0);
    linear.addTerm(firstGroupColumn + group, 1).addTerm(thresholdColumn, share);
    for (int slot = 0; slot < slots; slot++) {
      if (Math.abs(slope[slot]) > 1e-12) {
        linear.addTerm(netExportColumn(slot), -slope[slot]);
        cost -= slope[slot] * netExport[slot];
      }
    }
    linear.setRowBounds(row, cost, POSITIVE_INFINITY);
  }
}
