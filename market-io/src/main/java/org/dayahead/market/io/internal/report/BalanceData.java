package org.dayahead.market.io.internal.report;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.dayahead.market.AggregatorResult;
import org.dayahead.market.Battery;
import org.dayahead.market.Clearing;
import org.dayahead.market.Generator;
import org.dayahead.market.Load;
import org.dayahead.market.PvPortfolio;
import org.dayahead.market.Renewable;
import org.dayahead.market.Resource;
import org.dayahead.market.ScenarioResult;
import org.dayahead.market.Series;

/**
 * The market's supply and demand by kind of resource, as means over each aggregator's scenarios.
 */
final class BalanceData {
  private final Map<String, Series> builtIn = new LinkedHashMap<>();
  private final Map<String, Series> custom = new LinkedHashMap<>();

  private BalanceData() {}

  static Object of(Clearing clearing) {
    BalanceData balance = new BalanceData();
    for (AggregatorResult result : clearing.aggregators()) {
      result.aggregator().resources().forEach(resource -> balance.add(result, resource));
    }
    Data data = new Data();
    balance.builtIn.forEach(data::put);
    return data.put(
            "custom",
            balance.custom.entrySet().stream()
                .map(
                    entry ->
                        new Data()
                            .put("name", entry.getKey())
                            .put("values", entry.getValue())
                            .build())
                .toList())
        .build();
  }

  private void add(AggregatorResult result, Resource<?> resource) {
    BiConsumer<String, Function<ScenarioResult, Series>> add =
        (kind, series) -> builtIn.merge(kind, result.mean(series), Series::plus);
    if (resource instanceof Generator generator) {
      add.accept("generation", scenario -> scenario.of(generator).outputMw());
    } else if (resource instanceof Renewable renewable) {
      add.accept(
          resource instanceof PvPortfolio ? "pv" : "wind",
          scenario -> scenario.of(renewable).outputMw());
      add.accept("curtailed", scenario -> scenario.of(renewable).curtailedMw());
    } else if (resource instanceof Battery battery) {
      add.accept("discharge", scenario -> scenario.of(battery).dischargeMw());
      add.accept("charge", scenario -> scenario.of(battery).chargeMw().times(-1));
    } else if (resource instanceof Load load) {
      add.accept("load", scenario -> scenario.of(load).demandMw());
      add.accept("unserved", scenario -> scenario.of(load).unservedMw());
    } else {
      String type = resource.getClass().getSimpleName();
      custom.merge(
          type.isEmpty() ? resource.id() : type,
          result.mean(scenario -> scenario.injectionMw(resource)),
          Series::plus);
    }
  }
}
