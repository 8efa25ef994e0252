package org.dayahead.market.internal.engine;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.dayahead.market.Aggregator;
import org.dayahead.market.Bus;
import org.dayahead.market.ClearingException;
import org.dayahead.market.Imbalance;
import org.dayahead.market.InfeasibleMarketException;
import org.dayahead.market.Line;
import org.dayahead.market.Market;
import org.dayahead.market.SolverException;
import org.dayahead.market.internal.dispatch.ResourceFaults;
import org.dayahead.market.internal.master.ElasticPosition;
import org.dayahead.market.internal.master.Master;
import org.dayahead.market.internal.master.Position;
import org.dayahead.market.internal.master.Strategy;
import org.dayahead.market.internal.model.Block;
import org.dayahead.market.internal.model.CompiledAggregator;
import org.dayahead.market.internal.model.Formulation;
import org.dayahead.market.internal.model.Labels;
import org.dayahead.market.internal.model.Placement;
import org.dayahead.market.internal.model.ScenarioProgram;
import org.dayahead.market.internal.model.Units;
import org.dayahead.market.internal.network.CycleGrid;
import org.dayahead.market.internal.network.Grid;
import org.dayahead.market.internal.network.Topology;
import org.dayahead.market.internal.program.Run;
import org.dayahead.market.internal.program.Slack;
import org.dayahead.market.internal.program.Solved;
import org.dayahead.market.internal.program.Terms;
import org.dayahead.market.internal.program.Tolerances;
import org.dayahead.market.internal.text.Text;
import org.dayahead.market.solver.LinearProgram;

/** Explains an infeasible market by the smallest imbalances with which it would clear. */
final class Diagnosis {
  /**
   * Of equally small imbalances, the one at the bus with the most fixed demand or supply is shown.
   */
  private static final double PREFERENCE = 1e-3;

  /** Duals below this come from that preference, not from a limit. */
  private static final double BINDING = 0.02;

  private final Market market;
  private final Master master;
  private final Units units;
  private final Topology topology;
  private final Map<Bus, Integer> firstSlackColumn = new LinkedHashMap<>();
  private final Map<String, BitSet> slotsByLimit = new LinkedHashMap<>();

  private Diagnosis(Market market, Master master, Units units) {
    this.market = market;
    this.master = master;
    this.units = units;
    this.topology = new Topology(market);
  }

  static ClearingException ofInfeasible(Market market, List<CompiledAggregator> compiled, Run run) {
    try (Master master = new Master(compiled, Strategy.elastic(), run)) {
      Diagnosis diagnosis = new Diagnosis(market, master, compiled.get(0).units());
      diagnosis.addBusSlack();
      Grid grid =
          master.watch(
              new CycleGrid(
                  diagnosis.topology, master.program(), master.injections(), diagnosis.units));
      Solved least = master.relax();
      if (!least.isOptimal()) {
        return contradiction(compiled, run);
      }
      diagnosis.noteLines(grid.limitDuals(least));
      return diagnosis.explain("The market cannot clear", least, run);
    }
  }

  /**
   * Explains why an aggregator has no realizable schedule, with its buses free to give or take
   * anything.
   */
  static ClearingException ofAggregator(CompiledAggregator compiled, Run run) {
    Market alone = Market.builder().horizon(compiled.horizon()).add(compiled.aggregator()).build();
    try (Master master = new Master(List.of(compiled), Strategy.elastic(), run)) {
      Diagnosis diagnosis = new Diagnosis(alone, master, compiled.units());
      Solved least = master.relax();
      return least.isOptimal()
          ? diagnosis.explain(compiled.aggregator() + " has no realizable schedule", least, run)
          : contradiction(List.of(compiled), run);
    }
  }

  private void addBusSlack() {
    LinearProgram.Builder linear = master.program().linear();
    for (Bus bus : market.buses()) {
      firstSlackColumn.put(bus, linear.variables());
      Terms[] injections = master.injections().at(bus);
      for (int slot = 0; slot < injections.length; slot++) {
        double fixedSupply = fixedSupply(bus, slot);
        double lean = PREFERENCE * fixedSupply / (1 + Math.abs(fixedSupply));
        int shortfall = Slack.add(linear, 1 + lean);
        linear.setCost(shortfall + 1, 1 - lean);
        injections[slot].add(shortfall, 1);
        injections[slot].add(shortfall + 1, -1);
      }
    }
  }

  private double fixedSupply(Bus bus, int slot) {
    double supply = 0;
    for (Position position : master.positions()) {
      for (Aggregator.Connection connection : position.compiled().aggregator().connections()) {
        supply +=
            connection.bus().equals(bus)
                ? position.compiled().scenarios().get(0).injections().get(slot).constant()
                : 0;
      }
    }
    return supply;
  }

  private static ClearingException contradiction(List<CompiledAggregator> compiled, Run run) {
    for (CompiledAggregator aggregator : compiled) {
      for (ScenarioProgram scenario : aggregator.scenarios()) {
        Optional<ClearingException> found = ResourceFaults.contradiction(scenario, run);
        if (found.isPresent()) {
          return found.get();
        }
      }
    }
    return new InfeasibleMarketException(
        "The lines contradict each other: no flows keep their limits and phase shifts around a loop, whatever the buses inject; widen the limits or reduce the shifts",
        List.of(),
        List.of());
  }

  private ClearingException explain(String headline, Solved least, Run run) {
    List<Imbalance> imbalances = new ArrayList<>();
    firstSlackColumn.forEach(
        (bus, first) -> {
          for (int slot = 0; slot < market.horizon().slots(); slot++) {
            double shortfall = Slack.shortfall(least, first + 2 * slot);
            if (Math.abs(shortfall) > Tolerances.ZERO) {
              imbalances.add(Imbalance.atBus(bus.id(), slot, shortfall * units.powerMw()));
            }
          }
        });
    double[] reduced = least.reducedCosts();
    for (Position position : master.positions()) {
      if (position instanceof ElasticPosition elastic) {
        imbalances.addAll(elastic.imbalances(least));
        noteConnections(position, reduced);
      }
    }
    if (imbalances.isEmpty()) {
      return new SolverException(
          "The solver '"
              + run.solver().name()
              + "' called the market infeasible, but it balances; try another solver");
    }
    for (Position position : master.positions()) {
      position
          .blocks()
          .forEach(
              (scenario, block) ->
                  noteResources(
                      block,
                      position.compiled().scenarios().size() > 1 ? " of scenario " + scenario : "",
                      least,
                      reduced));
    }
    List<String> limits =
        slotsByLimit.entrySet().stream()
            .map(
                entry ->
                    entry.getKey()
                        + (entry.getValue().isEmpty() ? "" : " in " + Text.slots(entry.getValue())))
            .toList();
    List<Imbalance> largestFirst =
        imbalances.stream()
            .sorted(Comparator.comparingDouble(imbalance -> -Math.abs(imbalance.mw())))
            .toList();
    return new InfeasibleMarketException(
        headline
            + ". At the least:\n  "
            + Text.some(largestFirst, "\n  ")
            + (limits.isEmpty() ? "" : "\nThe limits that bind:\n  " + Text.some(limits, "\n  "))
            + "\nLoosen a limit, add supply or storage, or give a load a value so that it may go unserved.",
        imbalances,
        limits);
  }

  private void noteLines(double[][] duals) {
    for (int index = 0; index < duals.length; index++) {
      Line line = market.lines().get(index);
      for (int slot = 0; slot < duals[index].length; slot++) {
        double dual = duals[index][slot];
        note(
            dual,
            slot,
            () ->
                "line '"
                    + line.id()
                    + "' is full at "
                    + Text.number(dual < 0 ? line.highestFlowMw() : line.lowestFlowMw())
                    + " MW");
      }
    }
  }

  private void noteConnections(Position position, double[] reduced) {
    Aggregator aggregator = position.compiled().aggregator();
    for (int index = 0; index < aggregator.connections().size(); index++) {
      Aggregator.Connection connection = aggregator.connections().get(index);
      for (int slot = 0; slot < market.horizon().slots(); slot++) {
        note(
            reduced[position.scheduleColumn(index, slot)],
            slot,
            () ->
                "the connection of aggregator '"
                    + aggregator.id()
                    + "' to bus '"
                    + connection.bus().id()
                    + "' is full at "
                    + Text.number(connection.capacityMw())
                    + " MW");
      }
    }
  }

  private void noteResources(Block block, String scenario, Solved least, double[] reduced) {
    for (Placement placement : block.scenario().placements()) {
      Formulation formulation = placement.formulation();
      LinearProgram declared = formulation.linear();
      String resource = "resource '" + formulation.resource().id() + "'" + scenario + " has ";
      for (int index = 0; index < declared.variables(); index++) {
        int variable = index;
        int[] columns = placement.columns(variable);
        double dual = columns.length == 0 ? 0 : reduced[block.firstColumn() + columns[0]];
        note(
            dual,
            formulation.variableLabels().slot(variable),
            () ->
                resource
                    + formulation.variableLabels().name(variable)
                    + (dual < 0 ? " at its highest" : " at its lowest"));
      }
      for (int index = 0; index < declared.rows(); index++) {
        int row = index;
        if (declared.rowLower(row) < declared.rowUpper(row)) {
          note(
              least.dual(block.firstRow() + placement.row(row)),
              formulation.rowLabels().slot(row),
              () -> resource + formulation.rowLabels().name(row) + " at its limit");
        }
      }
    }
  }

  private void note(double dual, int slot, Supplier<String> limit) {
    if (Math.abs(dual) > BINDING) {
      BitSet slots = slotsByLimit.computeIfAbsent(limit.get(), unused -> new BitSet());
      if (slot != Labels.NO_SLOT) {
        slots.set(slot);
      }
    }
  }
}
