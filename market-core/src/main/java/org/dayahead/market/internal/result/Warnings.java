package org.dayahead.market.internal.result;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.dayahead.market.Aggregator;
import org.dayahead.market.Battery;
import org.dayahead.market.Bus;
import org.dayahead.market.Market;
import org.dayahead.market.internal.model.Formulation;
import org.dayahead.market.internal.model.Labels;
import org.dayahead.market.internal.model.Placement;
import org.dayahead.market.internal.program.Program;
import org.dayahead.market.internal.text.Text;

/** Words what a reader of a result should know. */
public final class Warnings {
  private Warnings() {}

  /** Names each resource whose paired variables overlap, with the scenarios and slots. */
  public static List<String> ofOverlaps(Aggregator aggregator, List<ScenarioDispatch> scenarios) {
    Map<String, Map<Integer, BitSet>> slotsBySubject = new LinkedHashMap<>();
    for (int index = 0; index < scenarios.size(); index++) {
      ScenarioDispatch scenario = scenarios.get(index);
      if (!scenario.overlaps()) {
        continue;
      }
      for (Placement placement : scenario.program().placements()) {
        Formulation formulation = placement.formulation();
        Labels labels = formulation.variableLabels();
        double[] values = scenario.variableValues(placement);
        for (Program.Pair pair : formulation.pairs()) {
          if (pair.overlapsAt(
              variable -> values[variable] / scenario.program().units().powerMw())) {
            String id =
                "'" + formulation.resource().id() + "' of aggregator '" + aggregator.id() + "' ";
            String subject =
                formulation.resource() instanceof Battery
                    ? "Battery " + id + "charges and discharges"
                    : "Resource "
                        + id
                        + "uses "
                        + labels.name(pair.first())
                        + " and "
                        + labels.name(pair.second());
            BitSet slots =
                slotsBySubject
                    .computeIfAbsent(subject, unused -> new LinkedHashMap<>())
                    .computeIfAbsent(index, unused -> new BitSet());
            if (labels.slot(pair.first()) != Labels.NO_SLOT) {
              slots.set(labels.slot(pair.first()));
            }
          }
        }
      }
    }
    List<String> warnings = new ArrayList<>();
    slotsBySubject.forEach(
        (subject, slotsByScenario) -> {
          List<String> places =
              slotsByScenario.entrySet().stream()
                  .map(
                      entry ->
                          "scenario "
                              + entry.getKey()
                              + (entry.getValue().isEmpty()
                                  ? ""
                                  : ", " + Text.slots(entry.getValue())))
                  .toList();
          warnings.add(
              subject
                  + " at once in "
                  + Text.some(places, "; ")
                  + ". The convex model keeps this because it lowers the cost or sheds a surplus.");
        });
    return warnings;
  }

  /** Names the buses that have no price. */
  public static List<String> ofUnreachedBuses(Market market, Set<Bus> priced) {
    List<String> ids =
        market.buses().stream()
            .filter(bus -> !priced.contains(bus))
            .map(bus -> "'" + bus.id() + "'")
            .toList();
    return ids.isEmpty()
        ? List.of()
        : List.of("Bus " + Text.some(ids, ", ") + " has no price, since no aggregator reaches it.");
  }
}
