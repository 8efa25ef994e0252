package org.dayahead.market.internal.settle;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.dayahead.market.Aggregator;
import org.dayahead.market.Battery;
import org.dayahead.market.Bus;
import org.dayahead.market.Clearing;
import org.dayahead.market.Generator;
import org.dayahead.market.Line;
import org.dayahead.market.Market;
import org.dayahead.market.Series;
import org.dayahead.market.internal.commit.Gap;
import org.dayahead.market.internal.compile.Formulation;
import org.dayahead.market.internal.compile.Labels;
import org.dayahead.market.internal.compile.MarketModel;
import org.dayahead.market.internal.compile.Placement;
import org.dayahead.market.internal.compile.Rules;
import org.dayahead.market.internal.compile.Units;
import org.dayahead.market.internal.dispatch.AggregatorDispatch;
import org.dayahead.market.internal.dispatch.Allocation;
import org.dayahead.market.internal.dispatch.ScenarioDispatch;
import org.dayahead.market.internal.dispatch.Shortfalls;
import org.dayahead.market.internal.program.Program;
import org.dayahead.market.internal.program.Tolerances;
import org.dayahead.market.internal.text.Text;

/** Words what a reader of a result should know. */
public final class Warnings {
  private Warnings() {}

  /** Names each resource whose paired variables overlap, with the scenarios and slots. */
  public static List<String> ofOverlaps(Aggregator aggregator, List<ScenarioDispatch> scenarios) {
    Map<String, Map<Integer, BitSet>> slotsBySubject = new LinkedHashMap<>();
    for (int index = 0; index < scenarios.size(); index++) {
      ScenarioDispatch scenario = scenarios.get(index);
      if (scenario.overlaps() == 0) {
        continue;
      }
      for (Placement placement : scenario.program().placements()) {
        Formulation formulation = placement.formulation();
        Labels labels = formulation.variableLabels();
        double[] values = scenario.variableValues(placement);
        for (Program.Pair pair : formulation.pairs()) {
          if (Math.min(values[pair.first()], values[pair.second()])
              > Tolerances.ZERO * scenario.program().units().powerMw()) {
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

  /**
   * Names the lines that burn power by sending it both ways, and those that gain energy by a linear
   * loss.
   */
  public static List<String> ofLines(
      Market market, Map<String, Series> flowsMw, Map<String, Series> counterflowsMw, Units units) {
    List<String> warnings = new ArrayList<>();
    counterflowsMw.forEach(
        (id, mw) ->
            warnings.add(
                "Line '"
                    + id
                    + "' sends power both ways at once in "
                    + Text.slots(positiveSlots(mw))
                    + ". The convex model keeps this because it lowers the cost or sheds a surplus."));
    for (Line line : market.lines()) {
      if (line.hasLinearLoss()) {
        Series gainMw =
            requireNonNull(flowsMw.get(line.id()))
                .map(mw -> mw < -Tolerances.ZERO * units.powerMw() ? -mw * line.lossShare() : 0);
        if (gainMw.max() > 0) {
          warnings.add(
              "Line '"
                  + line.id()
                  + "' runs backwards in "
                  + Text.slots(positiveSlots(gainMw))
                  + ", where its linear loss, which is MATPOWER's rule, gains "
                  + Text.number(gainMw.sum() * market.horizon().slotHours(), 4)
                  + " MWh that no real line would. Without linearLoss it loses both ways.");
        }
      }
    }
    return warnings;
  }

  static List<String> ofShortfalls(Shortfalls shortfalls) {
    return shortfalls.mwByRequirement().entrySet().stream()
        .filter(entry -> entry.getValue().max() > 0)
        .map(
            entry ->
                "Reserve requirement '"
                    + entry.getKey()
                    + "' goes short by up to "
                    + Text.number(entry.getValue().max(), 4)
                    + " MW in "
                    + Text.slots(positiveSlots(entry.getValue()))
                    + ", at its shortfall cost.")
        .toList();
  }

  /**
   * Says if the gap is wider than was asked for, and names the units that can never start or stop.
   */
  static List<String> ofCommitment(Clearing result, double lowerBound, boolean reachedTimeLimit) {
    List<String> warnings = new ArrayList<>();
    double excess = result.socialCost() - lowerBound;
    double share = excess / Math.max(Math.abs(result.socialCost()), Double.MIN_NORMAL);
    if (reachedTimeLimit
        || (share > result.options().gap().orElse(Gap.USUAL_SHARE) + Tolerances.ACCEPTED
            && excess > Tolerances.ACCEPTED)) {
      warnings.add(
          "The search for on/off decisions "
              + (reachedTimeLimit ? "reached the time limit" : "could prove no smaller gap")
              + ". These are the best found, and may cost up to "
              + Text.number(excess, 4)
              + " ("
              + Text.number(100 * share, 2)
              + "%) more than the least possible.");
    }
    for (Aggregator aggregator : result.market().aggregators()) {
      for (Generator generator : aggregator.resources(Generator.class)) {
        generator
            .commitment()
            .ifPresent(
                rules -> {
                  boolean starts = rules.startLimitMw() >= generator.minOutputMw().min();
                  if (!starts || rules.stopLimitMw() < generator.minOutputMw().min()) {
                    warnings.add(
                        generator
                            + " can never "
                            + (starts ? "stop, since its stopLimit" : "start, since its startLimit")
                            + " is below its minOutput.");
                  }
                });
      }
    }
    return warnings;
  }

  /** A cap or a tax where nothing emits suggests that the factors were forgotten. */
  static List<String> ofIdleEmissionRules(MarketModel model) {
    Rules rules = Rules.of(model.market());
    boolean idle =
        (rules.capsEmissions() || rules.emissionPricePerTonne() > 0)
            && model.aggregators().stream()
                .flatMap(aggregator -> aggregator.scenarios().stream())
                .flatMap(scenario -> scenario.placements().stream())
                .noneMatch(placement -> placement.formulation().emits());
    return idle
        ? List.of(
            "The emission "
                + (rules.capsEmissions() ? "cap" : "price")
                + " changes nothing, since no resource has an emission factor.")
        : List.of();
  }

  private static BitSet positiveSlots(Series series) {
    BitSet slots = new BitSet();
    IntStream.range(0, series.size()).filter(slot -> series.get(slot) > 0).forEach(slots::set);
    return slots;
  }

  /**
   * Names the aggregators whose costs a decision rule guarantees, unless the realisations prove
   * those to be the least.
   */
  static List<String> ofDecisionRules(Allocation allocation, double lowerBound) {
    List<String> ids = new ArrayList<>();
    for (AggregatorDispatch dispatch : allocation.aggregators()) {
      if (dispatch.guaranteedCost().isPresent()) {
        ids.add("'" + dispatch.aggregator().id() + "'");
      }
    }
    double excess = allocation.cost() - lowerBound;
    return ids.isEmpty() || excess <= Tolerances.ACCEPTED * Math.abs(lowerBound)
        ? List.of()
        : List.of(
            "The continuous sets of aggregator "
                + Text.some(ids, ", ")
                + " were too hard to prove exactly. Its schedule and cost are those that a linear decision rule guarantees for the whole set, so the social cost may be up to "
                + Text.number(excess, 4)
                + " ("
                + Text.number(100 * excess / Math.abs(allocation.cost()), 2)
                + "%) above the least possible.");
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
