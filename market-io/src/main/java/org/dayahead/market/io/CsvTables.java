package org.dayahead.market.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Splitter;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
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
import org.dayahead.market.io.internal.csv.CsvOutput;

/**
 * Writes results as tidy CSV tables, one observation a row, for spreadsheets and pandas. It is
 * immutable.
 *
 * <pre>{@code
 * CsvTables.standard().withDispatch().write(result, Path.of("out"));
 * }</pre>
 *
 * <p>An id that starts like a formula gets an apostrophe in front. A file of the same name that is
 * not such a table, such as an input, is never replaced: that throws {@link
 * java.nio.file.FileAlreadyExistsException}.
 */
public final class CsvTables {
  private static final CsvTables STANDARD = new CsvTables(false, false);

  private final boolean hasDispatch;
  private final boolean decimalComma;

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

    Path in(Path folder) {
      return folder.resolve(name().toLowerCase(Locale.ROOT) + ".csv");
    }

    String header(boolean withTime) {
      return (!bySlot ? "" : withTime ? "slot,time," : "slot,") + columns;
    }

    boolean isIn(Path folder) throws IOException {
      if (!Files.isRegularFile(in(folder))) {
        return false;
      }
      try (InputStream input = Files.newInputStream(in(folder))) {
        String start = new String(input.readNBytes(200), UTF_8).replace(';', ',');
        return start.startsWith('\ufeff' + header(true) + '\r')
            || start.startsWith('\ufeff' + header(false) + '\r');
      }
    }
  }

  private CsvTables(boolean hasDispatch, boolean decimalComma) {
    this.hasDispatch = hasDispatch;
    this.decimalComma = decimalComma;
  }

  /**
   * Returns the tables of prices, schedules, flows, settlement and any losses, with commas and
   * decimal points under any locale.
   */
  public static CsvTables standard() {
    return STANDARD;
  }

  /**
   * Returns these tables and {@code dispatch.csv}, which has each resource's power and quantities
   * in each scenario.
   */
  public CsvTables withDispatch() {
    return new CsvTables(true, decimalComma);
  }

  /** Returns these tables with semicolons and decimal commas, for spreadsheets that expect them. */
  public CsvTables withDecimalComma() {
    return new CsvTables(hasDispatch, true);
  }

  /** Writes a result's tables into a folder, and removes the other tables of an earlier result. */
  public void write(Clearing clearing, Path folder) throws IOException {
    write(clearing.market().horizon(), tablesOf(clearing), folder);
  }

  /** Writes the tables of a backtest's result, and {@code backtest.csv}. */
  public void write(Backtest backtest, Path folder) throws IOException {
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
    write(backtest.clearing().market().horizon(), tables, folder);
  }

  /** Removes the tables that this class has written into a folder, and no other file. */
  public static void remove(Path folder) throws IOException {
    removeExcept(Set.of(), folder);
  }

  private static void removeExcept(Set<Kind> kept, Path folder) throws IOException {
    for (Kind kind : Kind.values()) {
      if (!kept.contains(kind) && kind.isIn(folder)) {
        Files.delete(kind.in(folder));
      }
    }
  }

  private void write(Horizon horizon, Map<Kind, CsvOutput.Rows> tables, Path folder)
      throws IOException {
    for (Kind kind : tables.keySet()) {
      if (Files.exists(kind.in(folder)) && !kind.isIn(folder)) {
        throw new FileAlreadyExistsException(
            kind.in(folder).toString(),
            null,
            "it is not a result table and would be lost; move it, or choose another folder");
      }
    }
    for (Map.Entry<Kind, CsvOutput.Rows> table : tables.entrySet()) {
      CsvOutput.write(
          table.getKey().in(folder),
          Splitter.on(',').splitToList(table.getKey().header(horizon.start().isPresent())),
          decimalComma,
          table.getValue());
    }
    removeExcept(tables.keySet(), folder);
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
    List<Line> lossy = market.lines().stream().filter(line -> line.lossShare() > 0).toList();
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
