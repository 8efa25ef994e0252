package org.dayahead.market.io.internal.csv;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.google.common.primitives.Ints;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.zone.ZoneOffsetTransition;
import java.time.zone.ZoneRules;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.dayahead.market.Horizon;
import org.dayahead.market.InvalidMarketException;
import org.dayahead.market.internal.text.Text;

/** Picks from some rows the one for each slot of a horizon, and refuses gaps and repeats. */
public final class Timeline {
  /** The orders of day, month and year that a date may have. */
  public static final List<String> DATE_ORDERS = List.of("DMY", "MDY", "YMD");

  private static final int HOUR_SECONDS = 3600;

  /** Where only the count of a day's rows shows a clock change, it is taken to be at 02:00. */
  private static final int USUAL_CHANGE_SECOND = 2 * HOUR_SECONDS;

  private final Table table;
  private final List<Integer> columns;
  private final Horizon horizon;
  private final long slotSeconds;
  private final boolean alignClockChanges;
  private final List<Timed> rows = new ArrayList<>();
  private final Map<LocalDate, List<Timed>> rowsByDate = new HashMap<>();

  private record Timed(CsvFile.Row row, Stamp stamp) {
    long second() {
      return stamp.local().toEpochSecond(stamp.offset() == null ? ZoneOffset.UTC : stamp.offset());
    }
  }

  /** What the user has settled about times. */
  public static final class Rules {
    public List<String> dateOrders = DATE_ORDERS;
    public boolean timesAreEnds;
    public boolean alignClockChanges;
  }

  private Timeline(
      Table table,
      List<CsvFile.Row> given,
      List<Integer> columns,
      Horizon horizon,
      Rules rules,
      String order) {
    this.table = table;
    this.columns = columns;
    this.horizon = horizon;
    this.slotSeconds = horizon.slotLength().toSeconds();
    this.alignClockChanges = rules.alignClockChanges;
    List<Stamp> stamps =
        given.stream()
            .map(
                row ->
                    Stamp.parse(columns.stream().map(row::cell).toList(), order)
                        .orElseThrow(
                            () ->
                                refuse(
                                    row,
                                    "is not a date or time; write one such as 2026-07-01 13:00, or give 'timeColumns', 'dateOrder', 'firstRow' or 'lastRow'")))
            .toList();
    boolean marksEnds =
        rules.timesAreEnds
            || stamps.stream().anyMatch(stamp -> stamp.secondOfDay() == Stamp.DAY_SECONDS);
    for (int index = 0; index < stamps.size(); index++) {
      Timed timed = new Timed(given.get(index), stamps.get(index).startIn(horizon, marksEnds));
      rows.add(timed);
      if (timed.stamp().date() != null) {
        rowsByDate.computeIfAbsent(timed.stamp().date(), unused -> new ArrayList<>()).add(timed);
      }
    }
  }

  /**
   * Returns the rows of each day asked for, or with no days the rows of the horizon. Where dates
   * can be read in several orders, all orders that fit must agree.
   */
  public static List<List<CsvFile.Row>> pick(
      Table table,
      List<CsvFile.Row> rows,
      List<Integer> columns,
      Horizon horizon,
      Rules rules,
      List<LocalDate> days) {
    if (columns.isEmpty()) {
      if (!days.isEmpty()) {
        throw table.refuse("it has no column of dates to pick days by; give 'timeColumns'");
      }
      return List.of(counted(table, rows, horizon, ""));
    }
    List<List<CsvFile.Row>> agreed = null;
    InvalidMarketException refusal = null;
    boolean refusedAfterParsing = false;
    for (String order : plausibleOrders(rows.get(0), columns, rules)) {
      Timeline timeline = null;
      List<List<CsvFile.Row>> picked;
      try {
        timeline = new Timeline(table, rows, columns, horizon, rules, order);
        picked =
            days.isEmpty()
                ? List.of(timeline.wholeHorizon())
                : days.stream().map(timeline::day).toList();
      } catch (InvalidMarketException e) {
        refusal = refusal == null || (timeline != null && !refusedAfterParsing) ? e : refusal;
        refusedAfterParsing |= timeline != null;
        continue;
      }
      if (agreed != null && !agreed.equals(picked)) {
        throw timeline.refuse(
            picked.get(0).get(0),
            "may have its day or its month first; give 'dateOrder' as DMY or MDY");
      }
      agreed = picked;
    }
    if (agreed == null) {
      throw requireNonNull(refusal);
    }
    return agreed;
  }

  /** A year in front, or points between the parts, leave one order. */
  private static List<String> plausibleOrders(
      CsvFile.Row first, List<Integer> columns, Rules rules) {
    boolean evident = first.cell(columns.get(0)).matches("\\d{4}.*|\\d\\d?\\.\\d\\d?\\.\\d{4}.*");
    return evident ? rules.dateOrders.subList(0, 1) : rules.dateOrders;
  }

  private List<CsvFile.Row> wholeHorizon() {
    if (rows.size() != horizon.slots() && horizon.start().isPresent() && !rowsByDate.isEmpty()) {
      return day(horizon.start().get().toLocalDate());
    }
    return fitted(inOrder(rows), "");
  }

  private List<CsvFile.Row> day(LocalDate date) {
    List<Timed> ofDay = rowsByDate.get(date);
    if (ofDay == null) {
      throw table.refuse(
          "it has no rows for "
              + date
              + "; "
              + (rowsByDate.isEmpty()
                  ? "give 'timeColumns' that hold dates"
                  : "pick days from "
                      + Collections.min(rowsByDate.keySet())
                      + " to "
                      + Collections.max(rowsByDate.keySet())));
    }
    int startSecond = horizon.start().map(start -> start.toLocalTime().toSecondOfDay()).orElse(0);
    if (startSecond == 0 && isDayLong(horizon.slots())) {
      return fitted(inOrder(ofDay), " for " + date);
    }
    List<Timed> window = new ArrayList<>();
    for (LocalDate next = date;
        rowsByDate.containsKey(next) && window.size() < horizon.slots() + startSecond / slotSeconds;
        next = next.plusDays(1)) {
      window.addAll(rowsByDate.get(next));
    }
    List<Timed> ordered = inOrder(window);
    int[] seconds = secondsOfDay(ordered.subList(0, ofDay.size()));
    int first = Ints.indexOf(seconds, startSecond);
    if (first < 0) {
      throw refuse(
          ordered.get(0).row(),
          "starts a day with no row at "
              + LocalTime.ofSecondOfDay(startSecond)
              + ", when the horizon starts; add that row, or give 'timesAreEnds'");
    }
    return counted(
        table,
        ordered.stream().skip(first).limit(horizon.slots()).map(Timed::row).toList(),
        horizon,
        " from " + date + " on");
  }

  /** Returns whether so many slots are 24 hours, or 23 or 25. */
  private boolean isDayLong(int slots) {
    return Math.abs(slots * slotSeconds - Stamp.DAY_SECONDS) % HOUR_SECONDS == 0
        && Math.abs(slots * slotSeconds - Stamp.DAY_SECONDS) <= HOUR_SECONDS;
  }

  private List<CsvFile.Row> fitted(List<Timed> ordered, String which) {
    int[] seconds = secondsOfDay(ordered);
    boolean clocksDiffer =
        ordered.size() != horizon.slots()
            && isDayLong(ordered.size())
            && isDayLong(horizon.slots())
            && seconds[0] == 0
            && seconds[seconds.length - 1] + slotSeconds == Stamp.DAY_SECONDS;
    if (!clocksDiffer) {
      return counted(table, ordered.stream().map(Timed::row).toList(), horizon, which);
    }
    if (!alignClockChanges) {
      throw refuse(
          ordered.get(0).row(),
          "starts a day of "
              + Text.count(ordered.size(), "row")
              + ", but the horizon has "
              + Text.count(horizon.slots(), "slot")
              + "; if the clocks change, give 'alignClockChanges' to match rows by clock time, or else mend the day");
    }
    List<CsvFile.Row> aligned = new ArrayList<>();
    for (int slot = 0; slot < horizon.slots(); slot++) {
      int second =
          horizon.zone().isPresent() && horizon.start().isPresent()
              ? horizon.startOf(slot).orElseThrow().toLocalTime().toSecondOfDay()
              : secondOfDay(slot, horizon.slots());
      int index = Ints.indexOf(seconds, second);
      aligned.add(
          ordered
              .get(index >= 0 ? index : Math.max(0, Ints.indexOf(seconds, second - HOUR_SECONDS)))
              .row());
    }
    return aligned;
  }

  private int[] secondsOfDay(List<Timed> day) {
    return IntStream.range(0, day.size())
        .map(
            index ->
                day.get(index).stamp().hasClock()
                    ? day.get(index).stamp().secondOfDay()
                    : secondOfDay(index, day.size()))
        .toArray();
  }

  private int secondOfDay(int index, int count) {
    long elapsed = index * slotSeconds;
    long extra = isDayLong(count) ? count * slotSeconds - Stamp.DAY_SECONDS : 0;
    return (int) (elapsed >= USUAL_CHANGE_SECOND + Math.max(0, extra) ? elapsed - extra : elapsed);
  }

  private static List<CsvFile.Row> counted(
      Table table, List<CsvFile.Row> rows, Horizon horizon, String which) {
    if (rows.size() != horizon.slots()) {
      throw table.refuse(
          "it has "
              + Text.count(rows.size(), "row")
              + which
              + ", from row "
              + rows.get(0).number()
              + " to row "
              + rows.get(rows.size() - 1).number()
              + ", but the horizon has "
              + Text.count(horizon.slots(), "slot")
              + "; give one row a slot, or pick rows with 'day', 'days', 'scenarioColumn' or 'lastRow'");
    }
    return rows;
  }

  /**
   * Keeps the file's order where it is regular, since only that tells the two halves of a repeated
   * hour apart.
   */
  private List<Timed> inOrder(List<Timed> some) {
    if (firstBreak(some) < 0) {
      return some;
    }
    List<Timed> sorted =
        some.stream()
            .sorted(
                Comparator.comparingLong(Timed::second)
                    .thenComparingInt(timed -> timed.stamp().period()))
            .toList();
    int broken = firstBreak(sorted);
    if (broken >= 0) {
      throw refuse(
          sorted.get(broken).row(),
          "is not one slot of "
              + Text.number(slotSeconds / 60.0)
              + " minutes after '"
              + timeText(sorted.get(broken - 1).row())
              + "' in row "
              + sorted.get(broken - 1).row().number()
              + "; give each slot exactly one row, or give 'timeColumns' as [] to take the rows as they stand");
    }
    return sorted;
  }

  private int firstBreak(List<Timed> some) {
    for (int index = 1; index < some.size(); index++) {
      if (!follows(some.get(index - 1), some.get(index), some.get(0))) {
        return index;
      }
    }
    return -1;
  }

  private boolean follows(Timed before, Timed after, Timed first) {
    long step = after.second() - before.second();
    if (!before.stamp().hasClock() || !after.stamp().hasClock()) {
      return step == 0
          ? after.stamp().period() == before.stamp().period() + 1
          : step == Stamp.DAY_SECONDS && after.stamp().period() == first.stamp().period();
    }
    if (after.stamp().date() == null
        && step < 0
        && after.stamp().secondOfDay() < slotSeconds
        && horizon
            .start()
            .filter(start -> !start.toLocalTime().equals(LocalTime.MIDNIGHT))
            .isPresent()) {
      step += Stamp.DAY_SECONDS;
    }
    return step == slotSeconds
        || (after.stamp().offset() == null && isClockChange(before.stamp(), step - slotSeconds));
  }

  /**
   * Asks the horizon's zone; without one, a jump of an hour in the small hours passes, and the
   * count of rows must bear it out.
   */
  private boolean isClockChange(Stamp before, long jumpSeconds) {
    LocalDateTime end = before.local().plusSeconds(slotSeconds);
    if (horizon.zone().isPresent() && before.date() != null) {
      ZoneRules rules = horizon.zone().get().getRules();
      ZoneOffsetTransition change = rules.getTransition(jumpSeconds > 0 ? end : before.local());
      return change != null && change.getDuration().toSeconds() == jumpSeconds;
    }
    return Math.abs(jumpSeconds) == HOUR_SECONDS
        && end.getHour() <= 4
        && isDayLong(horizon.slots())
        && (alignClockChanges
            || horizon.slots() * slotSeconds + jumpSeconds == Stamp.DAY_SECONDS
            || rowsByDate.getOrDefault(end.toLocalDate(), rows).size() * slotSeconds + jumpSeconds
                == Stamp.DAY_SECONDS);
  }

  private String timeText(CsvFile.Row row) {
    return columns.stream().map(row::cell).collect(joining(" "));
  }

  private InvalidMarketException refuse(CsvFile.Row row, String problemAndFix) {
    return table.refuse(row, columns.get(0), "'" + timeText(row) + "' " + problemAndFix);
  }
}
