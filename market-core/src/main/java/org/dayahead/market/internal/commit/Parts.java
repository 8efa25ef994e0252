package org.dayahead.market.internal.commit;

import java.util.ArrayList;
import java.util.List;
import org.dayahead.market.Aggregator;
import org.dayahead.market.Generator;
import org.dayahead.market.internal.compile.AggregatorModel;
import org.dayahead.market.internal.compile.ImbalanceCharge;
import org.dayahead.market.internal.plan.Planner;
import org.dayahead.market.internal.run.Run;

/**
 * Aggregators, split as far as their decisions are independent: into the parts that have integer
 * variables, and the convex rest.
 */
public record Parts(List<Responder> responders, List<AggregatorModel> convex) {
  /**
   * Splits aggregators. Only one with a single scenario and a single unlimited connection has
   * resources that do not affect each other.
   *
   * @param tolerance see {@link AggregatorResponder}
   */
  public static Parts of(List<AggregatorModel> aggregators, double tolerance, Run run) {
    Parts parts = new Parts(new ArrayList<>(), new ArrayList<>());
    for (AggregatorModel model : aggregators) {
      Aggregator aggregator = model.aggregator();
      List<Generator> units =
          !Planner.feedsOneBus(model)
              ? List.of()
              : aggregator.resources(Generator.class).stream()
                  .filter(generator -> UnitResponder.suits(generator, model.horizon()))
                  .toList();
      units.forEach(
          unit ->
              parts.responders.add(
                  new UnitResponder(unit, aggregator.connections().get(0).bus(), model.rules())));
      if (units.isEmpty()) {
        parts.add(model, tolerance);
      } else if (units.size() < ImbalanceCharge.withResourcesOf(aggregator).size()) {
        Aggregator.Builder rest = aggregator.toBuilder();
        units.forEach(rest::remove);
        parts.add(
            AggregatorModel.scaled(rest.build(), model.rules(), model.units(), run), tolerance);
      }
    }
    return parts;
  }

  private void add(AggregatorModel model, double tolerance) {
    if (model.openIntegers() > 0) {
      responders.add(new AggregatorResponder(model, tolerance));
    } else {
      convex.add(model);
    }
  }

  /** Returns whether dynamic programs answer for all that is not convex. */
  boolean areAllUnits() {
    return responders.stream().allMatch(UnitResponder.class::isInstance);
  }
}
