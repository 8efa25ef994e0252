package org.dayahead.market.internal.optimise;

import com.google.common.collect.Lists;
import org.dayahead.market.internal.compile.Formulation;
import org.dayahead.market.internal.compile.Labels;
import org.dayahead.market.internal.compile.Placement;
import org.dayahead.market.internal.program.Names;

/** Names an aggregator's columns and rows, for an exported program. */
final class LayoutNames {
  private LayoutNames() {}

  static void name(AggregatorLayout layout, Names columns, Names rows) {
    String id = layout.model().aggregator().id();
    layout
        .dayAhead()
        .forEach(
            (variable, own) ->
                columns.putBySlot(
                    own.first(),
                    own.count(),
                    Lists.asList(id, variable.name().toArray(new String[0]))
                        .toArray(new String[0])));
    layout
        .totalRows()
        .forEach(total -> rows.putBySlot(total.first(), total.count(), id, "netExport"));
    if (!layout.threshold().isEmpty()) {
      columns.put(
          layout.threshold().first(),
          id,
          layout.model().riskLevel() == 1 ? "worstCost" : "valueAtRisk");
    }
    layout
        .blocks()
        .forEach(
            (index, block) -> {
              String scenario = Names.scenario(index);
              block
                  .scenario()
                  .placements()
                  .forEach(placement -> name(placement, block, scenario, columns, rows));
              rows.putBySlot(
                  block.deliveries().first(), block.deliveries().count(), id, "delivery", scenario);
              if (block.riskRows().count() > 0) {
                rows.put(block.riskRows().first(), id, "cost", scenario);
              }
              if (!block.riskColumns().isEmpty()) {
                columns.put(block.riskColumns().first(), id, "excessCost", scenario);
              }
            });
  }

  private static void name(
      Placement placement, ScenarioBlock block, String scenario, Names columns, Names rows) {
    Formulation formulation = placement.formulation();
    String id = formulation.resource().id();
    Labels variables = formulation.variableLabels();
    for (int variable = 0; variable < formulation.linear().variables(); variable++) {
      int[] pieces = placement.columns(variable);
      for (int piece = 0; piece < pieces.length; piece++) {
        columns.put(
            block.columns().get(pieces[piece]),
            id,
            variables.name(variable),
            scenario,
            slotName(variables.slot(variable)),
            pieces.length > 1 ? "piece" + piece : "");
      }
    }
    for (int row = 0; row < formulation.linear().rows(); row++) {
      rows.put(
          block.rows().get(placement.row(row)),
          id,
          formulation.rowLabels().name(row),
          scenario,
          slotName(formulation.rowLabels().slot(row)));
    }
  }

  private static String slotName(int slot) {
    return slot == Labels.NO_SLOT ? "" : Names.slot(slot);
  }
}
