package org.dayahead.market.io.internal.time;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.google.common.collect.Lists;
import com.google.common.primitives.Doubles;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.dayahead.market.io.internal.table.Cells;
import org.dayahead.market.io.internal.table.Row;
import org.dayahead.market.io.internal.table.Table;
import org.jspecify.annotations.Nullable;

/**
 * Finds the zone of a column of times in its name, in the titles above the table, or in what its
 * publisher always does.
 */
final class StatedZones {
  private static final Pattern ZONE_REMARK =
      Pattern.compile(
          "(?i)(?:time ?zone|zeitzone|times?(?:tamps?)? (?:are |is )?(?:given |shown )?in)\\b\\W*(.{2,40})");

  private final Table table;
  private final ZoneNames names;
  private final @Nullable ZoneId marketZone;
  private final String titles;

  StatedZones(Table table, ZoneNames names, @Nullable ZoneId marketZone) {
    this.table = table;
    this.names = names;
    this.marketZone = marketZone;
    this.titles =
        table.titles().stream().map(row -> String.join(",", row.cells())).collect(joining("\n"));
  }

  /** Returns the zone that is stated for these very columns. */
  Optional<ZoneId> ofColumns(TimeColumns times) {
    return Lists.reverse(times.main()).stream()
        .flatMap(
            column ->
                names
                    .mentionedIn(table.name(column))
                    .or(() -> remarkOn(table.name(column)))
                    .stream())
        .findFirst();
  }

  /** Renewables.ninja writes "time in UTC, local_time in Europe/London", or the like in JSON. */
  private Optional<ZoneId> remarkOn(String column) {
    return column.isEmpty()
        ? Optional.empty()
        : Pattern.compile(
                "(?i)(?<![\\w ] |\\w)" + Pattern.quote(column) + "\"?(?::| in) ?\"?([\\w/+:-]+)")
            .matcher(titles.replace(": " + column + " in", ":" + column + " in"))
            .results()
            .flatMap(remark -> names.parse(remark.group(1).toLowerCase(Locale.ROOT)).stream())
            .map(mark -> requireNonNull(mark.asZone()))
            .findFirst();
  }

  /** Returns the zone that is stated for the whole file. */
  Optional<ZoneId> ofFile(TimeColumns times, Row first) {
    return inMetadata().or(this::inRemark).or(() -> byPublisher(times, first));
  }

  /** NSRDB has a row of keys above a row of values, with the zone in hours. */
  private Optional<ZoneId> inMetadata() {
    List<Row> rows = table.titles();
    for (int index = 0; index + 1 < rows.size(); index++) {
      int column = Lists.transform(rows.get(index).cells(), Cells::simplified).indexOf("timezone");
      String value = column < 0 ? "" : rows.get(index + 1).cell(column);
      Double hours = Doubles.tryParse(value);
      Optional<ZoneId> zone =
          hours != null && Math.abs(hours) <= 14
              ? Optional.of(ZoneOffset.ofTotalSeconds((int) Math.round(hours * Stamp.HOUR)))
              : names.mentionedIn(value);
      if (zone.isPresent() && column > 0) {
        return zone;
      }
    }
    return Optional.empty();
  }

  private Optional<ZoneId> inRemark() {
    return ZONE_REMARK
        .matcher(titles)
        .results()
        .flatMap(remark -> names.mentionedIn(remark.group(1)).stream())
        .findFirst();
  }

  private Optional<ZoneId> byPublisher(TimeColumns times, Row first) {
    if (first.cell(times.finest()).matches("\\d{8}:\\d{4}")) {
      return Optional.of(ZoneOffset.UTC); // PVGIS
    }
    if (isAemo(times)) {
      return Optional.of(ZoneOffset.ofHours(10));
    }
    if (hasColumn("ontariodemand")) {
      return Optional.of(ZoneOffset.ofHours(-5)); // IESO
    }
    if (new ColumnNames(table, times.finest()).is("hourdk", "timedk", "minutes5dk", "minutes1dk")) {
      return Optional.of(ZoneId.of("Europe/Copenhagen")); // Energinet
    }
    boolean pvWatts = titles.contains("PVWatts") || hasColumn("acsystemoutput(w)");
    return pvWatts && marketZone != null
        ? Optional.of(ZoneNames.standardOffset(marketZone))
        : Optional.empty();
  }

  /** AEMO gives the end of each interval, in the market's time of UTC+10 all year. */
  boolean isAemo(TimeColumns times) {
    return times.main().size() == 1
        && List.of("SETTLEMENTDATE", "INTERVAL_DATETIME").contains(table.name(times.finest()))
        && (hasColumn("region") || hasColumn("regionid") || hasColumn("duid"));
  }

  private boolean hasColumn(String simplifiedName) {
    return IntStream.range(0, table.width())
        .anyMatch(column -> Cells.simplified(table.name(column)).equals(simplifiedName));
  }
}
