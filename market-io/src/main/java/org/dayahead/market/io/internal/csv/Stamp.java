package org.dayahead.market.io.internal.csv;

import static java.util.stream.Collectors.joining;

import java.text.Normalizer;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Month;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.dayahead.market.Horizon;
import org.jspecify.annotations.Nullable;

/**
 * When a row is, as far as its text says.
 *
 * @param secondOfDay the clock time, up to 24:00, or -1
 * @param period a running number, such as an hour of the day, or -1
 */
record Stamp(@Nullable LocalDate date, int secondOfDay, int period, @Nullable ZoneOffset offset) {
  static final int NONE = -1;
  static final int DAY_SECONDS = 86_400;

  private static final LocalDate SPREADSHEET_EPOCH = LocalDate.of(1899, 12, 30);
  private static final Pattern SERIAL_DAY = Pattern.compile("[2-7]\\d{4}");
  private static final Pattern SERIAL = Pattern.compile(SERIAL_DAY + "([.,]\\d+)?");
  private static final Pattern PERIOD =
      Pattern.compile("(?:^[a-z]{0,6}|\\s)(\\d{1,6})(?:[.,]0+)?$");
  private static final Pattern CLOCK =
      Pattern.compile(
          "(?:(?<=\\d)t)?(?<![\\d:])(\\d{1,2}):(\\d{2})(?::(\\d{2})(?:[.,]\\d+)?)? ?(?:([ap])\\.?m\\.?)?(?: - .*| ?(z|utc|gmt)? ?([+-]\\d{2}(?::?\\d{2})?)?(?:\\[.*])?)$");
  private static final Pattern CLOCK_RANGE =
      Pattern.compile("(\\d{1,2}:\\d{2}) ?[-\u2013~] ?\\d{1,2}:\\d{2}");
  private static final Pattern WORD_OR_NUMBER = Pattern.compile("\\d+(?:st|nd|rd|th)?|[a-z]+");
  private static final Pattern WEEKDAY = Pattern.compile("(mon|tue|wed|thu|fri|sat|sun)[a-z]*");

  /**
   * Reads the time cells of a row.
   *
   * @param order DMY, MDY or YMD, for dates that do not show it themselves
   */
  static Optional<Stamp> parse(List<String> cells, String order) {
    String text =
        Normalizer.normalize(
                cells.stream().map(Stamp::startOfRange).collect(joining(" ")), Normalizer.Form.NFKC)
            .toLowerCase(Locale.ROOT)
            .replaceAll("(\\d)時(\\d\\d)分?", "$1:$2")
            .strip();
    try {
      if (SERIAL.matcher(text).matches()) {
        long minutes = Math.round(Double.parseDouble(text.replace(',', '.')) * 1440);
        return Optional.of(
            new Stamp(
                SPREADSHEET_EPOCH.plusDays(minutes / 1440),
                (int) (minutes % 1440) * 60,
                NONE,
                null));
      }
      Matcher clock = CLOCK.matcher(text);
      if (clock.find()) {
        String offset =
            clock.group(6) != null ? clock.group(6) : clock.group(5) != null ? "Z" : null;
        return Optional.of(
            new Stamp(
                date(text.substring(0, clock.start()), order),
                secondOfDay(clock),
                NONE,
                offset == null ? null : ZoneOffset.of(offset)));
      }
      Matcher period = PERIOD.matcher(text);
      if (period.find()
          && (period.start() == 0
              || SERIAL_DAY.matcher(text).region(0, period.start()).matches()
              || parts(text.substring(0, period.start())).size() == 3)) {
        return Optional.of(
            new Stamp(
                date(text.substring(0, period.start()), order),
                NONE,
                Integer.parseInt(period.group(1)),
                null));
      }
      return Optional.ofNullable(date(text, order)).map(day -> new Stamp(day, 0, NONE, null));
    } catch (DateTimeException | NumberFormatException e) {
      return Optional.empty();
    }
  }

  /** Only a cell of its own tells a range, such as 04:00-05:00, from a time with an offset. */
  private static String startOfRange(String cell) {
    Matcher range = CLOCK_RANGE.matcher(cell);
    return range.matches() ? range.group(1) : cell;
  }

  private static int secondOfDay(Matcher clock) {
    int hour = Integer.parseInt(clock.group(1));
    int minute = Integer.parseInt(clock.group(2));
    int second = clock.group(3) == null ? 0 : Integer.parseInt(clock.group(3));
    if (clock.group(4) != null && hour <= 12) {
      hour = hour % 12 + (clock.group(4).equals("p") ? 12 : 0);
    }
    return hour == 24 && minute + second == 0
        ? DAY_SECONDS
        : LocalTime.of(hour, minute, second).toSecondOfDay();
  }

  private static List<String> parts(String text) {
    List<String> parts =
        WORD_OR_NUMBER
            .matcher(text)
            .results()
            .map(part -> part.group().replaceFirst("(?<=\\d)[a-z]+", ""))
            .filter(part -> !WEEKDAY.matcher(part).matches())
            .toList();
    String only = parts.size() == 1 ? parts.get(0) : "";
    return only.matches("\\d{8}")
        ? List.of(only.substring(0, 4), only.substring(4, 6), only.substring(6))
        : parts;
  }

  private static @Nullable LocalDate date(String text, String givenOrder) {
    if (text.isBlank()) {
      return null;
    }
    if (SERIAL_DAY.matcher(text.strip()).matches()) {
      return SPREADSHEET_EPOCH.plusDays(Integer.parseInt(text.strip()));
    }
    List<String> parts = parts(text);
    if (parts.size() != 3) {
      throw new DateTimeException(text);
    }
    String order = givenOrder;
    if (Character.isLetter(parts.get(0).charAt(0))) {
      order = "MDY";
    } else if (parts.get(0).length() == 4) {
      order = "YMD";
    } else if (Character.isLetter(parts.get(1).charAt(0))) {
      order = "DMY";
    }
    String yearText = parts.get(order.indexOf('Y'));
    if (yearText.length() != 2 && yearText.length() != 4) {
      throw new DateTimeException(text);
    }
    int year = Integer.parseInt(yearText);
    return LocalDate.of(
        year >= 100 ? year : year + (year < 70 ? 2000 : 1900),
        month(parts.get(order.indexOf('M'))),
        Integer.parseInt(parts.get(order.indexOf('D'))));
  }

  private static int month(String text) {
    for (Month month : Month.values()) {
      if (text.length() >= 3 && month.name().toLowerCase(Locale.ROOT).startsWith(text)) {
        return month.getValue();
      }
    }
    return Integer.parseInt(text);
  }

  boolean hasClock() {
    return secondOfDay != NONE;
  }

  /** Returns the local date and time, on a made-up day where there is no date. */
  LocalDateTime local() {
    return (date == null ? LocalDate.EPOCH : date)
        .atStartOfDay()
        .plusSeconds(Math.max(0, secondOfDay));
  }

  /** Returns the start of the slot that this marks, in the horizon's zone where both are known. */
  Stamp startIn(Horizon horizon, boolean marksEnd) {
    if (!hasClock()) {
      return this;
    }
    LocalDateTime start = marksEnd ? local().minus(horizon.slotLength()) : local();
    ZoneOffset startOffset = offset;
    if (offset != null && date != null && horizon.zone().isPresent()) {
      ZonedDateTime zoned = start.atOffset(offset).atZoneSameInstant(horizon.zone().get());
      start = zoned.toLocalDateTime();
      startOffset = zoned.getOffset();
    }
    return new Stamp(
        date == null ? null : start.toLocalDate(),
        start.toLocalTime().toSecondOfDay(),
        NONE,
        startOffset);
  }
}
