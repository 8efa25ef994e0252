package org.dayahead.market.io;

import static com.google.common.base.Preconditions.checkArgument;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.UncheckedIOException;
import org.dayahead.market.Series;

/**
 * Builds and prints JSON in the one style of all files: indented objects, and each array on a line.
 */
final class Json {
  static final ObjectMapper MAPPER = new ObjectMapper();

  private Json() {}

  static ObjectNode object() {
    return MAPPER.createObjectNode();
  }

  /** Returns a number with all of its digits, and a whole one without a fraction. */
  static JsonNode number(double value) {
    checkArgument(
        Double.isFinite(value),
        "JSON has no %s; leave the field out, or write a finite number",
        value);
    JsonNodeFactory nodes = MAPPER.getNodeFactory();
    return value == Math.rint(value) && Math.abs(value) < 1e15
        ? nodes.numberNode((long) value)
        : nodes.numberNode(value);
  }

  /** Returns null for an infinity. */
  static JsonNode numberOrNull(double value) {
    return Double.isInfinite(value) ? MAPPER.nullNode() : number(value);
  }

  static JsonNode series(Series series) {
    if (series.isConstant()) {
      return number(series.get(0));
    }
    ArrayNode array = MAPPER.createArrayNode();
    series.stream().forEach(value -> array.add(number(value)));
    return array;
  }

  static String print(JsonNode node) {
    DefaultPrettyPrinter style =
        new DefaultPrettyPrinter(
            Separators.createDefaultInstance()
                .withObjectFieldValueSpacing(Separators.Spacing.AFTER));
    try {
      return MAPPER
              .writer(style.withObjectIndenter(new DefaultIndenter("  ", "\n")))
              .writeValueAsString(node)
          + "\n";
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }
}
