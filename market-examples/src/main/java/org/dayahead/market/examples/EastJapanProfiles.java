package org.dayahead.market.examples;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.io.Resources;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.Map;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.dayahead.market.Series;

/** The reconstruction's hourly load, and its PV scenarios at 80 GW, in MW. */
final class EastJapanProfiles {
  private static final Map<String, Series> BY_NAME = read();

  private EastJapanProfiles() {}

  static Series get(String name) {
    return requireNonNull(BY_NAME.get(name), name);
  }

  private static Map<String, Series> read() {
    Map<String, Series> byName = new HashMap<>();
    try (CSVParser rows =
        CSVParser.parse(
            Resources.getResource(EastJapanProfiles.class, "east-japan-profiles.csv"),
            UTF_8,
            CSVFormat.DEFAULT)) {
      for (CSVRecord row : rows) {
        byName.put(
            row.get(0), Series.of(row.stream().skip(1).mapToDouble(Double::parseDouble).toArray()));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return byName;
  }
}
