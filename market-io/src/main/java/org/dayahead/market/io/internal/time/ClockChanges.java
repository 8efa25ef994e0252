package org.dayahead.market.io.internal.time;

import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.zone.ZoneOffsetTransition;
import java.time.zone.ZoneRules;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.dayahead.market.Horizon;

/** Makes up the rules of a zone that nobody has named, from what the rows show. */
public final class ClockChanges {
  private static final ZoneOffset BEFORE = ZoneOffset.UTC;
  private static final int LATEST_HOUR = 3;

  private ClockChanges() {}

  /**
   * Returns whether a horizon runs from midnight for 23, 24 or 25 hours, in slots that divide an
   * hour.
   */
  public static boolean isDayLong(Horizon horizon) {
    long slot = horizon.slotLength().toSeconds();
    long length = slot * horizon.slots();
    return Stamp.HOUR % slot == 0
        && length % Stamp.HOUR == 0
        && Math.abs(length - Stamp.DAY) <= Stamp.HOUR
        && horizon
            .start()
            .map(start -> start.toLocalTime().equals(LocalTime.MIDNIGHT))
            .orElse(true);
  }

  /**
   * Returns whether some country's clocks may change on a date: at a weekend in spring or autumn.
   */
  static boolean isLikelyOn(LocalDate date) {
    return date.getDayOfWeek().compareTo(DayOfWeek.FRIDAY) >= 0
        && List.of(3, 4, 9, 10, 11).contains(date.getMonthValue());
  }

  /** Returns the commonest change, which skips or repeats the hour from 02:00. */
  public static ZoneOffsetTransition usual(LocalDate date, long forwardSeconds) {
    return at(date.atTime(2, 0), forwardSeconds);
  }

  private static ZoneOffsetTransition at(LocalDateTime hour, long forwardSeconds) {
    return ZoneOffsetTransition.of(
        forwardSeconds > 0 ? hour : hour.plusHours(1),
        BEFORE,
        ZoneOffset.ofTotalSeconds((int) forwardSeconds));
  }

  private static ZoneRules rules(ZoneOffset first, List<ZoneOffsetTransition> changes) {
    return ZoneRules.of(first, first, List.of(), changes, List.of());
  }

  /** Returns the rules that the offsets of some rows follow. */
  static ZoneRules fromOffsets(List<Label> labels) {
    NavigableMap<Long, ZoneOffset> byInstant = new TreeMap<>();
    for (Label label : labels) {
      if (label.mark().offset() != null) {
        byInstant.put(
            label.wall() - label.mark().offset().getTotalSeconds(), label.mark().offset());
      }
    }
    ZoneOffset first = byInstant.firstEntry().getValue();
    ZoneOffset current = first;
    List<ZoneOffsetTransition> changes = new ArrayList<>();
    for (Map.Entry<Long, ZoneOffset> next : byInstant.entrySet()) {
      if (!next.getValue().equals(current)) {
        changes.add(
            ZoneOffsetTransition.of(
                LocalDateTime.ofEpochSecond(next.getKey(), 0, current), current, next.getValue()));
        current = next.getValue();
      }
    }
    return rules(first, changes);
  }

  /**
   * Returns rules with a change wherever a day's starts skip or repeat exactly one of the small
   * hours.
   */
  static ZoneRules fromRows(List<Label> starts, LocalDate date) {
    long midnight = date.toEpochDay() * Stamp.DAY;
    long[] covered = new long[LATEST_HOUR + 2];
    for (Label start : starts) {
      long hour = Math.floorDiv(start.wall() - midnight, Stamp.HOUR);
      if (hour >= 0 && hour < covered.length) {
        covered[(int) hour] += start.seconds();
      }
    }
    for (int hour = 1; hour <= LATEST_HOUR; hour++) {
      if (Math.abs(covered[hour] - Stamp.HOUR) == Stamp.HOUR
          && covered[hour - 1] == Stamp.HOUR
          && covered[hour + 1] == Stamp.HOUR) {
        return rules(BEFORE, List.of(at(date.atTime(hour, 0), Stamp.HOUR - covered[hour])));
      }
    }
    return BEFORE.getRules();
  }
}
