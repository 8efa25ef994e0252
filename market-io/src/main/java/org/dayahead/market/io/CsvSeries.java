package org.dayahead.market.io;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.IntStream;
import org.dayahead.market.Horizon;
import org.dayahead.market.InvalidMarketException;
import org.dayahead.market.Series;
import org.dayahead.market.internal.text.Text;
import org.dayahead.market.io.internal.csv.CsvFile;
import org.dayahead.market.io.internal.csv.Numbers;
import org.dayahead.market.io.internal.csv.Table;
import org.dayahead.market.io.internal.csv.TimeColumns;
import org.dayahead.market.io.internal.csv.Timeline;
import org.jspecify.annotations.Nullable;

/**
 * Takes a series or scenarios from a CSV file as people save it. The encoding, the delimiter, the
 * header, the decimal mark and the times are detected; where the file leaves doubt, the error names
 * the option that settles it. The options have the same names in a case file.
 *
 * <pre>{@code
 * List<Series> lastWeek = CsvSeries.from(Path.of("history.csv"))
 *     .column("pv")
 *     .days(LocalDate.of(2026, 6, 24).datesUntil(LocalDate.of(2026, 7, 1)).toList())
 *     .scenarios(Horizon.hours(24));
 * }</pre>
 *
 * <p>Like a builder it is mutable, and it reads its file once however often it is asked.
 */
public final class CsvSeries {
  private final CsvFile file;
  private final CsvFile.Layout layout = new CsvFile.Layout();
  private final Timeline.Rules rules = new Timeline.Rules();
  private List<String> summed = List.of();
  private List<String> scenarioColumns = List.of();
  private @Nullable String scenarioColumn;
  private List<String> scenarioIds = List.of();
  private @Nullable List<String> timeColumns;
  private List<LocalDate> days = List.of();
  private double scale = 1;
  private char decimal;
  private OptionalDouble emptyValue = OptionalDouble.empty();

  CsvSeries(CsvFile file) {
    this.file = file;
  }

  /** Starts on a file, which is read only by {@link #series} and {@link #scenarios}. */
  public static CsvSeries from(Path file) {
    return new CsvSeries(new CsvFile(file));
  }

  /**
   * Takes the values of one column. Letter case, spaces and underscores matter only where they tell
   * two columns apart.
   */
  public CsvSeries column(String name) {
    return sum(List.of(name));
  }

  /** Takes the sum of some columns. */
  public CsvSeries sum(List<String> names) {
    summed = distinct("sum", names);
    return this;
  }

  /**
   * Takes each of some columns as a scenario. With no column named at all, every column but the
   * times is one.
   */
  public CsvSeries columns(List<String> names) {
    scenarioColumns = distinct("columns", names);
    return this;
  }

  /**
   * Reads a long table, in which this column names each row's scenario. Ids are text: 01 is not 1.
   */
  public CsvSeries scenarioColumn(String name) {
    scenarioColumn = requireNonNull(name);
    return this;
  }

  /**
   * Picks and orders the scenarios of a long table. By default all are taken, in the order of their
   * first rows.
   */
  public CsvSeries scenarioIds(List<String> ids) {
    scenarioIds = distinct("scenarioIds", ids);
    return this;
  }

  /** Takes each of some days of a history as a scenario, or one day as the series. */
  public CsvSeries days(List<LocalDate> dates) {
    days = distinct("days", dates);
    return this;
  }

  /** Multiplies every value, such as by 0.001 for kW; 1 by default. */
  public CsvSeries scale(double factor) {
    scale = factor;
    return this;
  }

  /** Reads empty cells as a number; {@code empty} in a case file. By default they are refused. */
  public CsvSeries emptyAs(double value) {
    emptyValue = OptionalDouble.of(value);
    return this;
  }

  /** Sets the encoding of a file without a byte-order mark. */
  public CsvSeries encoding(Charset charset) {
    layout.encoding = requireNonNull(charset);
    return this;
  }

  /** Sets the character between cells. */
  public CsvSeries delimiter(char character) {
    check(
        "\"\r\n".indexOf(character) < 0,
        "the delimiter is a quote or a line break; give one such as , or ;");
    layout.delimiter = character;
    return this;
  }

  /** Sets the decimal mark: a point or a comma. */
  public CsvSeries decimal(char mark) {
    check(mark == '.' || mark == ',', "decimal is '" + mark + "'; give . or ,");
    decimal = mark;
    return this;
  }

  /** Sets the row of the columns' names, counted from 1. */
  public CsvSeries headerRow(int row) {
    layout.headerRow = row;
    return this;
  }

  /** Leaves out the rows before this one, counted from 1, such as a row of units. */
  public CsvSeries firstRow(int row) {
    layout.firstRow = row;
    return this;
  }

  /** Leaves out the rows after this one, counted from 1, such as totals. */
  public CsvSeries lastRow(int row) {
    layout.lastRow = row;
    return this;
  }

  /**
   * Names the columns that, joined in this order, give each row's time. With none, rows are taken
   * as they stand.
   */
  public CsvSeries timeColumns(List<String> names) {
    timeColumns = List.copyOf(names);
    return this;
  }

  /** Sets how to read dates such as 01/02/2026: {@code DMY}, {@code MDY} or {@code YMD}. */
  public CsvSeries dateOrder(String order) {
    check(
        Timeline.DATE_ORDERS.contains(order), "dateOrder is '" + order + "'; give DMY, MDY or YMD");
    rules.dateOrders = List.of(order);
    return this;
  }

  /**
   * Says that clock times mark the ends of their slots. By default they mark the starts, unless one
   * is 24:00.
   */
  public CsvSeries timesAreEnds(boolean ends) {
    rules.timesAreEnds = ends;
    return this;
  }

  /**
   * Fits days of 23, 24 and 25 hours to the horizon by clock time: a skipped hour repeats the one
   * before, and of a repeated hour the first is taken. By default a day of another length is
   * refused.
   */
  public CsvSeries alignClockChanges(boolean align) {
    rules.alignClockChanges = align;
    return this;
  }

  /**
   * Returns the one series described. From a longer history it takes the day given, or else the
   * horizon's own.
   *
   * @throws InvalidMarketException if the file is wrong or ambiguous, or holds several series
   */
  public Series series(Horizon horizon) throws IOException {
    List<Series> all = scenarios(horizon);
    check(
        all.size() == 1,
        "the CSV file gives "
            + all.size()
            + " series where one is wanted; give 'column', and at most one day");
    return all.get(0);
  }

  /**
   * Returns the scenarios described.
   *
   * @throws InvalidMarketException if the file is wrong or ambiguous
   */
  public List<Series> scenarios(Horizon horizon) throws IOException {
    check(
        summed.isEmpty() || scenarioColumns.isEmpty(),
        "'columns' makes a scenario of each column and 'column' or 'sum' makes one value; give one of them");
    check(
        scenarioIds.isEmpty() || scenarioColumn != null,
        "'scenarioIds' needs a 'scenarioColumn'; give one");
    List<String> valueNames = summed.isEmpty() ? scenarioColumns : summed;
    List<String> wanted = new ArrayList<>(valueNames);
    wanted.addAll(timeColumns == null ? List.of() : timeColumns);
    Optional.ofNullable(scenarioColumn).ifPresent(wanted::add);
    Table table = file.table(layout, wanted);
    List<Integer> taken = wanted.stream().map(table::column).toList();
    if (table.rows().isEmpty()) {
      throw table.refuse("it has no rows under its header; add them");
    }
    List<Integer> times =
        timeColumns == null
            ? TimeColumns.find(table, taken)
            : timeColumns.stream().map(table::column).toList();
    List<Integer> others =
        IntStream.range(0, table.width())
            .boxed()
            .filter(
                column ->
                    !taken.contains(column)
                        && !times.contains(column)
                        && !table.name(column).isEmpty())
            .toList();
    List<Integer> values = valueNames.isEmpty() ? others : taken.subList(0, valueNames.size());
    if (values.isEmpty()) {
      throw table.refuse("it has no column of values; give 'column'");
    }
    if (valueNames.isEmpty()
        && timeColumns == null
        && times.isEmpty()
        && table.countsRows(values.get(0))) {
      throw table.refuse(
          table.rows().get(0),
          values.get(0),
          "it may count the rows rather than hold values; give 'column' or 'columns', or name it in 'timeColumns'");
    }
    Numbers numbers = new Numbers(table, values, others, decimal, emptyValue);
    List<Series> scenarios = new ArrayList<>();
    for (List<CsvFile.Row> group : groups(table)) {
      for (List<CsvFile.Row> rows : Timeline.pick(table, group, times, horizon, rules, days)) {
        if (summed.isEmpty()) {
          values.forEach(
              column ->
                  scenarios.add(
                      Series.generate(
                          rows.size(), slot -> scale * numbers.read(rows.get(slot), column))));
        } else {
          scenarios.add(Series.generate(rows.size(), slot -> scale * numbers.sum(rows.get(slot))));
        }
      }
    }
    return List.copyOf(scenarios);
  }

  private Collection<List<CsvFile.Row>> groups(Table table) {
    if (scenarioColumn == null) {
      return List.of(table.rows());
    }
    int column = table.column(scenarioColumn);
    Map<String, List<CsvFile.Row>> byId = new LinkedHashMap<>();
    for (CsvFile.Row row : table.rows()) {
      if (row.cell(column).isEmpty()) {
        throw table.refuse(
            row,
            column,
            "the cell is empty; name the row's scenario, or leave the row out with 'firstRow' or 'lastRow'");
      }
      byId.computeIfAbsent(row.cell(column), unused -> new ArrayList<>()).add(row);
    }
    return scenarioIds.isEmpty()
        ? byId.values()
        : scenarioIds.stream()
            .map(
                id ->
                    Optional.ofNullable(byId.get(id))
                        .orElseThrow(
                            () ->
                                table.refuse(
                                    "it has no scenario '"
                                        + id
                                        + "'; name one of "
                                        + Text.some(byId.keySet(), ", "))))
            .toList();
  }

  private static <T> List<T> distinct(String option, List<T> items) {
    check(
        !items.isEmpty() && Set.copyOf(items).size() == items.size(),
        "'" + option + "' is [" + Text.some(items, ", ") + "]; give at least one, and each once");
    return List.copyOf(items);
  }

  private static void check(boolean holds, String problemAndFix) {
    if (!holds) {
      throw new InvalidMarketException(problemAndFix);
    }
  }
}
