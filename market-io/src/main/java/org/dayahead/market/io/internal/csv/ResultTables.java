package org.dayahead.market.io.internal.csv;

import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableList;
import java.io.IOException;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dayahead.market.Aggregator;
import org.dayahead.market.AggregatorResult;
import org.dayahead.market.Bus;
import org.dayahead.market.Clearing;
import org.dayahead.market.Horizon;
import org.dayahead.market.Line;
import org.dayahead.market.Market;
import org.dayahead.market.Renewable;
import org.dayahead.market.Resource;
import org.dayahead.market.Series;
import org.dayahead.market.analysis.Backtest;
import org.dayahead.market.io.internal.output.Content;
import org.dayahead.market.io.internal.output.FileKind;

/** The CSV tables of a result. */
public record ResultTables(boolean hasDispatch, boolean decimalComma) {
  private enum Kind {
    PRICES(true, "bus,pricePerMwh"),
    SCHEDULES(true, "aggregator,bus,scheduleMw"),
    FLOWS(true, "line,from,to,flowMw,limitValuePerMwh"),
    LOSSES(true, "line,lossMw"),
    DISPATCH(true, "aggregator,scenario,resource,quantity,value"),
    SETTLEMENT(false, "aggregator,income,cost,profit,curtailedMwh"),
    BACKTEST(false, "aggregator,day,delivered,cost,shortfallMwh,surplusMwh,imbalanceCost");

    private final boolean bySlot;
    private final String columns;

    Kind(boolean bySlot, String columns) {
      this.bySlot = bySlot;
      this.columns = columns;
    }

    FileKind file() {
      return CsvOutput.kind(
          name().toLowerCase(Locale.ROOT) + ".csv",
          "(" + header(true) + "|" + header(false) + ")\r");
    }

    String header(boolean withTime) {
      return (!bySlot ? "" : withTime ? "slot,time," : "slot,") + columns;
    }
  }

  /** Every table that a result may have. */
  public static final ImmutableList<FileKind> FILES =
      Stream.of(Kind.values()).map(Kind::file).collect(ImmutableList.toImmutableList());

  /** Returns the tables that a market's result will have. */
  public List<FileKind> files(Market market, boolean hasBacktest) {
    return Stream.of(Kind.values())
        .filter(
            kind ->
                switch (kind) {
                  case LOSSES -> !lossyLines(market).isEmpty();
                  case DISPATCH -> hasDispatch;
                  case BACKTEST -> hasBacktest;
                  default -> true;
                })
        .map(Kind::file)
        .toList();
  }

  private static List<Line> lossyLines(Market market) {
    return market.lines().stream().filter(line -> line.lossShare() > 0).toList();
  }

  public Map<FileKind, Content> of(Clearing clearing) {
    return contents(clearing.market().horizon(), tablesOf(clearing));
  }

  public Map<FileKind, Content> of(Backtest backtest) {
    Map<Kind, CsvOutput.Rows> tables = tablesOf(backtest.clearing());
    tables.put(
        Kind.BACKTEST,
        table -> {
          for (Aggregator aggregator : backtest.clearing().market().aggregators()) {
            for (int index = 0; index < backtest.dayCount(); index++) {
              Backtest.Day day = backtest.of(aggregator).get(index);
              table.add(
                  List.of(
                      aggregator.id(),
                      index,
                      day.isDelivered() ? 1 : 0,
                      day.cost(),
                      day.shortfallMwh(),
                      day.surplusMwh(),
                      day.imbalanceCost()));
            }
          }
        });
    return contents(backtest.clearing().market().horizon(), tables);
  }

  private Map<FileKind, Content> contents(Horizon horizon, Map<Kind, CsvOutput.Rows> tables) {
    Map<FileKind, Content> contents = new LinkedHashMap<>();
    tables.forEach(
        (kind, rows) ->
            contents.put(
                kind.file(),
                CsvOutput.of(
                    Splitter.on(',').splitToList(kind.header(horizon.start().isPresent())),
                    decimalComma,
                    rows)));
    return contents;
  }

  private Map<Kind, CsvOutput.Rows> tablesOf(Clearing clearing) {
    Market market = clearing.market();
    List<List<Object>> slots = slotCells(market.horizon());
    Map<Kind, CsvOutput.Rows> tables = new EnumMap<>(Kind.class);
    tables.put(
        Kind.PRICES,
        table -> {
          for (Bus bus : market.buses()) {
            boolean priced = clearing.hasPrice(bus);
            addBySlot(
                table,
                slots,
                slot ->
                    List.of(
                        bus.id(),
                        priced
                            ? OptionalDouble.of(clearing.price(bus).get(slot))
                            : OptionalDouble.empty()));
          }
        });
    tables.put(
        Kind.SCHEDULES,
        table -> {
          for (AggregatorResult result : clearing.aggregators()) {
            for (Aggregator.Connection connection : result.aggregator().connections()) {
              addBySlot(
                  table,
                  slots,
                  slot ->
                      List.of(
                          result.aggregator().id(),
                          connection.bus().id(),
                          result.scheduleMw(connection.bus()).get(slot)));
            }
          }
        });
    tables.put(
        Kind.FLOWS,
        table -> {
          for (Line line : market.lines()) {
            addBySlot(
                table,
                slots,
                slot ->
                    List.of(
                        line.id(),
                        line.from().id(),
                        line.to().id(),
                        clearing.flowMw(line).get(slot),
                        clearing.limitValuePerMwh(line).get(slot)));
          }
        });
    tables.put(
        Kind.SETTLEMENT,
        table -> {
          for (AggregatorResult result : clearing.aggregators()) {
            table.add(
                List.of(
                    result.aggregator().id(),
                    result.income(),
                    result.cost(),
                    result.profit(),
                    result.curtailedMwh()));
          }
        });
    List<Line> lossy = lossyLines(market);
    if (!lossy.isEmpty()) {
      tables.put(
          Kind.LOSSES,
          table -> {
            for (Line line : lossy) {
              Series lossMw = clearing.lossMw(line);
              addBySlot(table, slots, slot -> List.of(line.id(), lossMw.get(slot)));
            }
          });
    }
    if (hasDispatch) {
      tables.put(
          Kind.DISPATCH,
          table -> {
            for (AggregatorResult result : clearing.aggregators()) {
              addDispatch(table, slots, result);
            }
          });
    }
    return tables;
  }

  private static void addDispatch(
      CsvOutput table, List<List<Object>> slots, AggregatorResult result) throws IOException {
    for (int index = 0; index < result.scenarios().size(); index++) {
      int scenario = index;
      for (Resource<?> resource : result.aggregator().resources()) {
        List<Map.Entry<String, Series>> quantities =
            new ArrayList<>(
                List.of(Map.entry("injectionMw", result.scenario(scenario).injectionMw(resource))));
        quantities.addAll(result.scenario(scenario).quantities(resource).entrySet());
        if (resource instanceof Renewable renewable) {
          quantities.add(
              Map.entry("curtailedMw", result.scenario(scenario).of(renewable).curtailedMw()));
        }
        for (Map.Entry<String, Series> quantity : quantities) {
          addBySlot(
              table,
              slots,
              slot ->
                  List.of(
                      result.aggregator().id(),
                      scenario,
                      resource.id(),
                      quantity.getKey(),
                      quantity.getValue().get(slot)));
        }
      }
    }
  }

  private static List<List<Object>> slotCells(Horizon horizon) {
    DateTimeFormatter format =
        horizon.zone().isPresent()
            ? DateTimeFormatter.ISO_OFFSET_DATE_TIME
            : DateTimeFormatter.ISO_LOCAL_DATE_TIME;
    return IntStream.range(0, horizon.slots())
        .mapToObj(
            slot ->
                horizon
                    .startOf(slot)
                    .map(start -> List.<Object>of(slot, format.format(start)))
                    .orElse(List.of(slot)))
        .toList();
  }

  private static void addBySlot(
      CsvOutput table, List<List<Object>> slots, IntFunction<List<Object>> cells)
      throws IOException {
    for (int slot = 0; slot < slots.size(); slot++) {
      List<Object> row = new ArrayList<>(slots.get(slot));
      row.addAll(cells.apply(slot));
      table.add(row);
    }
  }
}
