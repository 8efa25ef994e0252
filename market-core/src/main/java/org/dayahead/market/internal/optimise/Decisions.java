package org.dayahead.market.internal.optimise;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import org.dayahead.market.internal.compile.AggregatorModel;
import org.dayahead.market.internal.compile.FirmProduct;
import org.dayahead.market.internal.compile.ScenarioProgram;
import org.dayahead.market.internal.plan.Plan;
import org.dayahead.market.internal.recourse.Delivery;

/**
 * All day-ahead decisions at one point, scaled.
 *
 * @param flows by line and slot
 * @param counterflows the power sent both ways at once, by the lines that do so
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and too large to copy.
public record Decisions(
    List<OfAggregator> aggregators, double[][] flows, Map<Integer, double[]> counterflows) {
  /**
   * One aggregator's decisions, and what is already known of their dispatch.
   *
   * @param schedules the energy sold at each connection
   * @param firmQuantities what each scenario must supply
   * @param reported the scenarios that a result shows: all that are listed, or the realisations
   *     that bind
   * @param cheapest the column values of the scenarios whose cheapest dispatch the optimum has
   *     found
   * @param deliveries the dispatches that scenario generation has found
   * @param guaranteedCost what a decision rule guarantees for its whole sets, if it has one
   */
  public record OfAggregator(
      AggregatorModel model,
      List<double[]> schedules,
      double[] firmQuantities,
      List<ScenarioProgram> scenarios,
      List<Integer> reported,
      Map<Integer, double[]> cheapest,
      Map<Integer, Delivery> deliveries,
      OptionalDouble guaranteedCost) {
    /** Returns the scenarios whose cheapest dispatch is known and has an overlap. */
    List<Integer> overlapping() {
      List<Integer> overlapping = new ArrayList<>();
      for (Map.Entry<Integer, double[]> dispatch : cheapest.entrySet()) {
        if (scenarios.get(dispatch.getKey()).program().overlapsAt(dispatch.getValue())) {
          overlapping.add(dispatch.getKey());
        }
      }
      return overlapping;
    }

    OfAggregator withCheapest(Map<Integer, double[]> other) {
      return new OfAggregator(
          model, schedules, firmQuantities, scenarios, reported, other, deliveries, guaranteedCost);
    }
  }

  /**
   * @param duals those of the optimum, which tell which realisations bind
   */
  static Decisions at(double[] point, double[] duals, Relaxation relaxation) {
    List<OfAggregator> aggregators = new ArrayList<>();
    for (AggregatorLayout layout : relaxation.layouts()) {
      double[] firm = layout.firmQuantities(point);
      Map<Integer, double[]> cheapest = new HashMap<>();
      for (Map.Entry<Integer, ScenarioBlock> block : layout.blocks().entrySet()) {
        if (layout.minimises(block.getKey())) {
          cheapest.put(block.getKey(), block.getValue().columns().in(point));
        }
      }
      List<double[]> schedules = new ArrayList<>();
      for (FirmProduct.Sale sale : layout.model().energy().sales()) {
        schedules.add(layout.isDirect() ? firm : layout.columnsOf(sale.quantity()).in(point));
      }
      aggregators.add(
          new OfAggregator(
              layout.model(),
              schedules,
              firm,
              List.copyOf(layout.scenarios()),
              reported(layout, duals),
              cheapest,
              relaxation.knownDeliveries(aggregators.size(), firm),
              layout.treatment() == Plan.Treatment.DECISION_RULE
                  ? OptionalDouble.of(point[layout.threshold().first()])
                  : OptionalDouble.empty()));
    }
    return new Decisions(
        aggregators, relaxation.grid().flows(point), relaxation.grid().counterflows(point));
  }

  private static List<Integer> reported(AggregatorLayout layout, double[] duals) {
    List<Integer> reported = new ArrayList<>();
    for (int scenario = 0; scenario < layout.scenarios().size(); scenario++) {
      ScenarioBlock block = layout.blocks().get(scenario);
      if (layout.treatment() != Plan.Treatment.REALISATIONS
          || (block != null && block.binds(duals))) {
        reported.add(scenario);
      }
    }
    return reported;
  }

  /** Returns whether a line, or a dispatch that the optimum has found, has an overlap. */
  boolean overlap() {
    for (OfAggregator aggregator : aggregators) {
      if (!aggregator.overlapping().isEmpty()) {
        return true;
      }
    }
    return !counterflows.isEmpty();
  }
}
