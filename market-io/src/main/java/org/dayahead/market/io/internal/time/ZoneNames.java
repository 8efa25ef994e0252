package org.dayahead.market.io.internal.time;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.dayahead.market.io.internal.table.Cells;
import org.jspecify.annotations.Nullable;

/** Reads the names that publishers give to time zones. */
final class ZoneNames {
  private static final Pattern OFFSET =
      Pattern.compile("(?:utc|gmt|z)? ?([+-])(\\d{1,2})(?::?(\\d{2}))?");
  private static final Map<String, ZoneId> BY_ID = new HashMap<>();
  private static final Map<String, List<ZoneMark>> BY_ABBREVIATION = new HashMap<>();

  /** A named zone anywhere in a text in lower case. */
  private static final Pattern MENTION =
      Pattern.compile(
          "(?:utc|gmt) ?[+-]\\d{1,2}(?::?\\d{2})?|[a-z]+/[a-z_]{3,}(?:/[a-z_]+)?|[a-z]{2,8}");

  static {
    ZoneId.getAvailableZoneIds().stream()
        .filter(id -> id.contains("/"))
        .forEach(id -> BY_ID.put(id.toLowerCase(Locale.ROOT), ZoneId.of(id)));
    fixed("+00:00", "z", "utc", "gmt");
    fixed("+09:00", "jst", "kst");
    fixed("+08:00", "awst", "sgt", "hkt");
    fixed("-10:00", "hst");
    european("Europe/Lisbon", "wet", "west");
    european("Europe/Berlin", "cet", "cest");
    european("Europe/Berlin", "mez", "mesz");
    european("Europe/Helsinki", "eet", "eest");
    daylight("Europe/London", "bst");
    literal("America/Halifax", "ast", "adt");
    literal("America/New_York", "est", "edt", "ept", "eastern");
    literal("America/Chicago", "cst", "cdt", "cpt");
    literal("America/Denver", "mst", "mdt", "mpt", "mountain");
    literal("America/Los_Angeles", "pst", "pdt", "ppt", "pacific");
    literal("Australia/Sydney", "aest", "aedt");
    literal("Australia/Adelaide", "acst", "acdt");
    literal("Pacific/Auckland", "nzst", "nzdt");
    fixed("+08:00", "cst");
    fixed("+03:00", "ast");
    fixed("+05:30", "ist");
    fixed("+02:00", "ist");
    daylight("Europe/Dublin", "ist");
  }

  private final @Nullable ZoneId nearby;

  /** Where an abbreviation has several meanings, as CST has, takes the one nearest to a zone. */
  ZoneNames(@Nullable ZoneId nearby) {
    this.nearby = nearby;
  }

  private static void add(String name, ZoneMark mark) {
    BY_ABBREVIATION.computeIfAbsent(name, unused -> new ArrayList<>()).add(mark);
  }

  private static void fixed(String offset, String... names) {
    Stream.of(names).forEach(name -> add(name, ZoneMark.of(ZoneOffset.of(offset))));
  }

  static ZoneOffset standardOffset(ZoneId zone) {
    return zone.getRules().getStandardOffset(Instant.parse("2020-01-15T00:00:00Z"));
  }

  private static void daylight(String id, String name) {
    ZoneId zone = ZoneId.of(id);
    add(
        name,
        new ZoneMark(
            zone,
            ZoneOffset.ofTotalSeconds(standardOffset(zone).getTotalSeconds() + Stamp.HOUR),
            ZoneMark.Pass.FIRST));
  }

  /**
   * In Europe the winter's name also stands for the local time all year, as in ENTSO-E's "Time
   * (CET)".
   */
  private static void european(String id, String winter, String summer) {
    add(winter, new ZoneMark(ZoneId.of(id), null, ZoneMark.Pass.SECOND));
    daylight(id, summer);
  }

  /**
   * Elsewhere operators do keep standard time all year, and have other names for the prevailing
   * time.
   */
  private static void literal(String id, String winter, String summer, String... prevailing) {
    ZoneId zone = ZoneId.of(id);
    add(winter, new ZoneMark(zone, standardOffset(zone), ZoneMark.Pass.SECOND));
    daylight(id, summer);
    Stream.of(prevailing).forEach(name -> add(name, ZoneMark.of(zone)));
  }

  /**
   * Reads a whole text in lower case, such as {@code +02:00}, {@code cet/cest} or {@code
   * europe/oslo}.
   */
  Optional<ZoneMark> parse(String text) {
    Matcher offset = OFFSET.matcher(text);
    if (offset.matches()) {
      int seconds =
          Stamp.HOUR * Integer.parseInt(offset.group(2))
              + 60 * Integer.parseInt(requireNonNullElse(offset.group(3), "0"));
      return seconds > 18 * Stamp.HOUR
          ? Optional.empty()
          : Optional.of(
              ZoneMark.of(
                  ZoneOffset.ofTotalSeconds(offset.group(1).equals("-") ? -seconds : seconds)));
    }
    if (BY_ID.containsKey(text)) {
      return Optional.of(ZoneMark.of(BY_ID.get(text)));
    }
    List<String> pair = Splitter.on('/').splitToList(text);
    if (pair.size() == 2) {
      return abbreviation(pair.get(0))
          .flatMap(first -> abbreviation(pair.get(1)))
          .map(ZoneMark::region)
          .map(ZoneMark::of);
    }
    return abbreviation(text);
  }

  private Optional<ZoneMark> abbreviation(String name) {
    return BY_ABBREVIATION.getOrDefault(name, List.of()).stream()
        .min(
            Comparator.comparingInt(
                mark ->
                    nearby == null
                        ? 0
                        : Math.abs(
                            standardOffset(requireNonNull(mark.asZone())).getTotalSeconds()
                                - standardOffset(nearby).getTotalSeconds())));
  }

  /** Returns the first zone that a column's name or a remark mentions. */
  Optional<ZoneId> mentionedIn(String text) {
    String spaced =
        Cells.plain(text)
            .replaceAll("(?<=[a-z])(?=[A-Z]{3})|(?<=[A-Z]{3})(?=[A-Z][a-z])", " ")
            .toLowerCase(Locale.ROOT)
            .replaceAll("eastern european", "eet")
            .replaceAll("central european", "cet")
            .replaceAll("\\b([ecmp])(?:astern|entral|ountain|acific) standard", "$1st")
            .replaceAll("\\bcentral (?:prevailing )?time", "cpt")
            .replaceAll("\\(([ecmp])t\\)", " $1pt ");
    return MENTION
        .matcher(spaced)
        .results()
        .flatMap(
            mention ->
                Stream.concat(
                    Stream.of(mention.group()),
                    Splitter.on(CharMatcher.anyOf("/_")).splitToStream(mention.group())))
        .filter(name -> name.length() > 1)
        .flatMap(name -> parse(name).stream())
        .map(mark -> requireNonNull(mark.asZone()))
        .findFirst();
  }
}
