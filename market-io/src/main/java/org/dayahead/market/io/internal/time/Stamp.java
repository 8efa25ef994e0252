package org.dayahead.market.io.internal.time;

import org.jspecify.annotations.Nullable;

/**
 * When a row is, as far as its text says.
 *
 * @param second the clock time, up to 24:00, or {@link #NONE}
 * @param period a running number, such as an hour of the day, or {@link #NONE}
 * @param part a running number within the period, or {@link #NONE}
 * @param opensRange whether an end was written beside it, so that it is surely a start
 */
record Stamp(
    @Nullable WrittenDate date,
    int second,
    int period,
    int part,
    ZoneMark mark,
    boolean opensRange) {
  static final int NONE = -1;
  static final int HOUR = 3600;
  static final int DAY = 86_400;
  static final Stamp EMPTY = new Stamp(null, NONE, NONE, NONE, ZoneMark.NONE, false);

  static Stamp ofClock(int second, ZoneMark mark) {
    return new Stamp(null, second, NONE, NONE, mark, false);
  }

  boolean hasClock() {
    return second != NONE;
  }

  boolean hasPeriod() {
    return period != NONE;
  }

  Stamp on(@Nullable WrittenDate day) {
    return new Stamp(day, second, period, part, mark, opensRange);
  }

  Stamp marked(ZoneMark other) {
    return new Stamp(date, second, period, part, other, opensRange);
  }

  Stamp openingRange() {
    return new Stamp(date, second, period, part, mark, true);
  }

  /** Returns whether another stamp has the same fields filled, as the rows of one table must. */
  boolean isLike(Stamp other) {
    return (date == null) == (other.date == null) && hasPeriod() == other.hasPeriod();
  }
}
