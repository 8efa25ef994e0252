package org.dayahead.market.io.internal.csv;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** Finds the columns that say when each row is. */
public final class TimeColumns {
  private static final Set<String> DATES = Set.of("date", "day", "datum", "日付", "年月日");
  private static final Set<String> CLOCKS =
      Set.of(
          "time",
          "timestamp",
          "datetime",
          "date/time",
          "snapshot",
          "start",
          "zeit",
          "uhrzeit",
          "日時",
          "時刻");
  private static final Set<String> PERIODS =
      Set.of("period", "hour", "slot", "t", "interval", "stunde", "時");

  private TimeColumns() {}

  /**
   * Returns the columns whose cells, joined in this order, give the time; none if the table has no
   * times.
   */
  public static List<Integer> find(Table table, Collection<Integer> taken) {
    List<Integer> columns = new ArrayList<>();
    for (String part : List.of("year", "month", "day")) {
      named(table, taken, Set.of(part)).ifPresent(columns::add);
    }
    if (columns.size() < 3) {
      columns.clear();
      named(table, taken, DATES)
          .filter(
              column -> firstStamp(table, column).filter(stamp -> stamp.date() != null).isPresent())
          .or(() -> shown(table, taken, stamp -> stamp.date() != null))
          .ifPresent(columns::add);
    }
    if (columns.size() == 1
        && table.rows().stream().anyMatch(row -> row.cell(columns.get(0)).contains(":"))) {
      return columns;
    }
    List<Integer> used = new ArrayList<>(taken);
    used.addAll(columns);
    named(table, used, CLOCKS)
        .or(() -> named(table, used, PERIODS))
        .or(() -> shown(table, used, Stamp::hasClock))
        .ifPresent(columns::add);
    return columns;
  }

  private static Optional<Integer> named(
      Table table, Collection<Integer> taken, Set<String> names) {
    return table.columnsWhere(name -> names.contains(Table.simplified(name))).stream()
        .filter(column -> !taken.contains(column))
        .findFirst();
  }

  /** Returns the first column whose content, rather than its name, shows it to hold times. */
  private static Optional<Integer> shown(
      Table table, Collection<Integer> taken, Predicate<Stamp> kind) {
    return IntStream.range(0, table.width())
        .boxed()
        .filter(
            column ->
                !taken.contains(column)
                    && firstStamp(table, column).filter(kind).isPresent()
                    && !Numbers.looksLikeOne(table.rows().get(0).cell(column)))
        .findFirst();
  }

  private static Optional<Stamp> firstStamp(Table table, int column) {
    return table.rows().stream()
        .limit(1)
        .flatMap(
            row ->
                Timeline.DATE_ORDERS.stream()
                    .flatMap(order -> Stamp.parse(List.of(row.cell(column)), order).stream()))
        .findFirst();
  }
}
