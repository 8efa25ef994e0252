package org.dayahead.market.io.internal.slots;

import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZonedDateTime;
import java.time.zone.ZoneOffsetTransition;
import java.time.zone.ZoneRules;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.dayahead.market.Horizon;
import org.dayahead.market.io.internal.time.ClockChanges;
import org.dayahead.market.io.internal.time.Timeline;

/**
 * Lays a horizon's slots on a day of the file, whose clocks may change where the horizon's do not.
 */
final class Windows {
  private static final long DAY = 86_400;

  private final Horizon horizon;
  private final long slotSeconds;

  /** By how much the horizon's own clock has been put forward at the start of each slot. */
  private final long[] shifts;

  private final boolean isWholeDay;

  Windows(Horizon horizon) {
    this.horizon = horizon;
    this.slotSeconds = horizon.slotLength().toSeconds();
    this.shifts = new long[horizon.slots()];
    if (horizon.zone().isPresent() && horizon.start().isPresent()) {
      ZonedDateTime start = horizon.startOf(0).orElseThrow();
      Arrays.setAll(
          shifts, slot -> shiftAt(start.getZone().getRules(), start.toEpochSecond(), slot));
      isWholeDay =
          ClockChanges.isDayLong(horizon)
              && start.plusSeconds(seconds()).toLocalTime().equals(LocalTime.MIDNIGHT);
    } else {
      isWholeDay = ClockChanges.isDayLong(horizon);
      if (isWholeDay && seconds() != DAY) {
        long changeAt = ClockChanges.usual(LocalDate.EPOCH, DAY - seconds()).toEpochSecond();
        Arrays.setAll(shifts, slot -> slot * slotSeconds >= changeAt ? DAY - seconds() : 0);
      }
    }
  }

  private long shiftAt(ZoneRules rules, long origin, int slot) {
    return (long)
            rules.getOffset(Instant.ofEpochSecond(origin + slot * slotSeconds)).getTotalSeconds()
        - rules.getOffset(Instant.ofEpochSecond(origin)).getTotalSeconds();
  }

  /** Returns the horizon's length. */
  long seconds() {
    return slotSeconds * horizon.slots();
  }

  /** Returns whether a window is a calendar day, as the horizon is. */
  boolean isWholeDay(Timeline timeline, LocalDateTime start) {
    return isWholeDay && start.toLocalTime().equals(LocalTime.MIDNIGHT) && !timeline.isCounted();
  }

  /**
   * Returns the length of the stretch that stands for the horizon: its own, or that of the calendar
   * day.
   */
  long secondsOn(Timeline timeline, LocalDateTime start) {
    return isWholeDay(timeline, start)
        ? timeline.instantOf(start.plusDays(1)) - timeline.instantOf(start)
        : seconds();
  }

  /** Returns whether the clocks change otherwise in a window than in the horizon. */
  boolean clocksDiffer(Timeline timeline, LocalDateTime start) {
    long origin = timeline.instantOf(start);
    return isWholeDay(timeline, start)
        ? secondsOn(timeline, start) != seconds()
        : !timeline.ignoresZones()
            && IntStream.range(0, shifts.length)
                .anyMatch(slot -> shiftAt(timeline.marketRules(), origin, slot) != shifts[slot]);
  }

  /** Returns the instant of each slot, one after another. */
  long[] byElapsedTime(Timeline timeline, LocalDateTime start) {
    long origin = timeline.instantOf(start);
    return LongStream.range(0, shifts.length).map(slot -> origin + slot * slotSeconds).toArray();
  }

  /**
   * Returns the instant at which the window's clock shows each slot's time. A skipped hour repeats
   * the one before.
   */
  long[] byClockTime(Timeline timeline, LocalDateTime start) {
    return IntStream.range(0, shifts.length)
        .mapToLong(
            slot -> {
              LocalDateTime local = start.plusSeconds(slot * slotSeconds + shifts[slot]);
              ZoneOffsetTransition change = timeline.marketRules().getTransition(local);
              boolean skipped = change != null && change.isGap();
              boolean startsDay =
                  skipped && change.getDateTimeBefore().toLocalTime().equals(LocalTime.MIDNIGHT);
              return timeline.instantOf(
                  !skipped
                      ? local
                      : startsDay
                          ? local.plus(change.getDuration())
                          : local.minus(change.getDuration()));
            })
        .toArray();
  }
}
