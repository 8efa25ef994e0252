package org.dayahead.market.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.dayahead.market.InvalidMarketException;
import org.dayahead.market.Load;
import org.dayahead.market.Market;
import org.dayahead.market.Series;

/** A case whose one load takes its demand from a file. JSON is written with single quotes. */
record SeriesCase(Path folder, ObjectNode horizon, ObjectNode reference) {
  private static final ObjectMapper JSON = new ObjectMapper();

  static SeriesCase of(Path folder, String text, String horizon, String options)
      throws IOException {
    Files.writeString(folder.resolve("data.csv"), text);
    return new SeriesCase(
        folder,
        object(horizon),
        object("'csv': 'data.csv'" + (options.isEmpty() ? "" : ", " + options)));
  }

  private static ObjectNode object(String members) throws IOException {
    return (ObjectNode) JSON.readTree("{" + members.replace('\'', '"') + "}");
  }

  /** Returns a horizon of hours from midnight. */
  static String hours(int slots, String date, String zone) {
    return "'slots': "
        + slots
        + ", 'start': '"
        + date
        + "T00:00'"
        + (zone.isEmpty() ? "" : ", 'zone': '" + zone + "'");
  }

  Market read() {
    return CaseFormat.standard()
        .allowingFilesIn(folder)
        .parse(
            """
        {"version": 1, "horizon": %s, "buses": ["a"], "aggregators": [{"id": "town", "connections": [{"bus": "a"}],
         "resources": [{"type": "generator", "id": "plant", "capacity": 1e6, "cost": 1}, {"type": "load", "id": "load", "demand": %s}]}]}"""
                .formatted(horizon, reference));
  }

  static double[] demandOf(Market market) {
    return market.aggregators().stream()
        .flatMap(each -> each.resources(Load.class).stream())
        .findFirst()
        .orElseThrow()
        .demandMw()
        .scenarios()
        .get(0)
        .toArray();
  }

  /** Asserts the demand, and that there is one warning for each given phrase and no other. */
  void gives(Series demand, String... warnings) {
    Market market = read();
    assertThat(demandOf(market)).containsExactly(demand.toArray(), within(1e-9));
    assertThat(market.warnings()).hasSameSizeAs(warnings);
    for (String phrase : warnings) {
      assertThat(market.warnings())
          .anyMatch(warning -> warning.contains(phrase) && warning.contains("data."));
    }
  }

  /** Asserts a refusal, and returns its message. */
  String isRefused(String phrase) {
    InvalidMarketException refusal = catchThrowableOfType(InvalidMarketException.class, this::read);
    assertThat(refusal).as("a refusal").isNotNull().hasMessageContainingAll("data.", phrase);
    return refusal.getMessage();
  }

  /** Returns this case with the value that a message advises for an option, copied as it stands. */
  SeriesCase following(String message, String option) throws IOException {
    String advice = "'" + option + "' as ";
    assertThat(message).contains(advice);
    String value = message.substring(message.indexOf(advice) + advice.length());
    Matcher token = Pattern.compile("\\[.*?]|\\{.*?}|\"[^\"]*\"|true|false|\\d+").matcher(value);
    assertThat(token.lookingAt()).as(value).isTrue();
    return new SeriesCase(
        folder, horizon, reference.deepCopy().set(option, JSON.readTree(token.group())));
  }
}
