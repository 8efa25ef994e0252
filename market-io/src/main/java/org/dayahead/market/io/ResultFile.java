package org.dayahead.market.io;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.ImmutableMap;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.dayahead.market.Aggregator;
import org.dayahead.market.Bus;
import org.dayahead.market.Clearing;
import org.dayahead.market.Imbalance;
import org.dayahead.market.InfeasibleMarketException;
import org.dayahead.market.InvalidMarketException;
import org.dayahead.market.PriceRange;
import org.dayahead.market.Series;
import org.dayahead.market.analysis.Audit;
import org.dayahead.market.analysis.Backtest;
import org.dayahead.market.io.internal.TextFiles;
import org.dayahead.market.io.internal.output.StagedFile;

/**
 * The content of {@code result.json}: a cleared or an infeasible market. It is immutable. The
 * getters give the main fields by id; {@link #toJson} gives everything, also of a file that was
 * read.
 *
 * <pre>{@code
 * ResultFile.of(result).withAudit(Audit.of(result)).write(Path.of("result.json"));
 * }</pre>
 */
public final class ResultFile {
  private static final int VERSION = 1;

  private final ObjectNode root;

  private ResultFile(ObjectNode root) {
    this.root = root;
  }

  /** Returns the file of a cleared market. */
  public static ResultFile of(Clearing clearing) {
    ObjectNode root = start(clearing.reachedTimeLimit() ? "feasible" : "optimal");
    ClearingJson.write(clearing, root);
    return new ResultFile(root);
  }

  /** Returns the file of a market that cannot clear. */
  public static ResultFile of(InfeasibleMarketException infeasible) {
    ObjectNode root = start("infeasible").put("message", infeasible.getMessage());
    root.putArray("warnings");
    ArrayNode imbalances = root.putArray("imbalances");
    for (Imbalance imbalance : infeasible.imbalances()) {
      FieldWriter fields = new FieldWriter(imbalances.addObject());
      imbalance.busId().ifPresent(id -> fields.text("bus", id));
      imbalance.aggregatorId().ifPresent(id -> fields.text("aggregator", id));
      imbalance.requirementId().ifPresent(id -> fields.text("requirement", id));
      imbalance.scenario().ifPresent(scenario -> fields.number("scenario", scenario));
      fields.number("slot", imbalance.slot()).number("mw", imbalance.mw());
    }
    infeasible.bindingLimits().forEach(root.putArray("bindingLimits")::add);
    return new ResultFile(root);
  }

  private static ObjectNode start(String status) {
    return Json.object().put("version", VERSION).put("status", status);
  }

  /** Returns this file with the {@link Clearing#priceRanges} of its result. */
  public ResultFile withPriceRanges(Map<Bus, List<PriceRange>> ranges) {
    ObjectNode byBus = Json.object();
    ranges.forEach(
        (bus, bySlot) -> {
          ArrayNode array = byBus.putArray(bus.id());
          bySlot.forEach(
              range ->
                  array
                      .addArray()
                      .add(Json.numberOrNull(range.lowest()))
                      .add(Json.numberOrNull(range.highest())));
        });
    return with("priceRanges", byBus);
  }

  /** Returns this file with the audit of its result. */
  public ResultFile withAudit(Audit audit) {
    ObjectNode node = Json.object().put("passed", audit.passed());
    ArrayNode residuals = node.putArray("residuals");
    for (Audit.Residual residual : audit.residuals()) {
      residuals
          .addObject()
          .put("name", residual.name())
          .<ObjectNode>set("value", Json.numberOrNull(residual.value()))
          .put("tolerance", residual.tolerance())
          .put("unit", residual.unit())
          .put("where", residual.where())
          .put("passed", residual.passed());
    }
    return with("audit", node);
  }

  /** Returns this file with a backtest of its result. */
  public ResultFile withBacktest(Backtest backtest) {
    ObjectNode node = Json.object();
    new FieldWriter(node)
        .number("days", backtest.dayCount())
        .number("imbalancePrice", backtest.imbalancePricePerMwh())
        .number("shareDelivered", backtest.shareDelivered())
        .number("shareReserveHeld", backtest.shareReserveHeld());
    for (Aggregator aggregator : backtest.clearing().market().aggregators()) {
      List<Backtest.Day> days = backtest.of(aggregator);
      Function<ToDoubleFunction<Backtest.Day>, Series> byDay =
          figure -> Series.of(days.stream().mapToDouble(figure).toArray());
      new FieldWriter(node.withObjectProperty("aggregators").putObject(aggregator.id()))
          .number("shareDelivered", backtest.shareDelivered(aggregator))
          .series("cost", byDay.apply(Backtest.Day::cost))
          .series("shortfallMwh", byDay.apply(Backtest.Day::shortfallMwh))
          .series("surplusMwh", byDay.apply(Backtest.Day::surplusMwh))
          .series("imbalanceCost", byDay.apply(Backtest.Day::imbalanceCost))
          .series("reserveShortfallMwh", byDay.apply(Backtest.Day::reserveShortfallMwh))
          .series("emissions", byDay.apply(day -> day.dispatch().emissionsTonnes()));
    }
    return with("backtest", node);
  }

  private ResultFile with(String field, JsonNode value) {
    return new ResultFile(Json.object().<ObjectNode>setAll(root).set(field, value));
  }

  /**
   * Reads a result file of this or an earlier release.
   *
   * @throws InvalidMarketException if it is none
   */
  public static ResultFile read(Path file) throws IOException {
    String text = TextFiles.read(file, null);
    JsonObject.open(JsonValue.parse(text, file.toString()), ResultFile::checkMainFields);
    return new ResultFile((ObjectNode) Json.MAPPER.readTree(text));
  }

  private static void checkMainFields(JsonObject fields) {
    JsonValue version = fields.required("version");
    version.expect(
        version.number() == VERSION, VERSION + ", or read a newer result with a newer release");
    JsonValue status = fields.required("status");
    status.expect(
        Set.of("optimal", "feasible", "infeasible").contains(status.text()),
        "\"optimal\", \"feasible\" or \"infeasible\"");
    fields.required("warnings").items().forEach(JsonValue::text);
    if (!status.text().equals("infeasible")) {
      fields.required("socialCost").number();
      fields.required("flows").members().values().forEach(JsonValue::numbers);
      fields.required("prices").members().values().stream()
          .filter(prices -> prices.items().stream().anyMatch(JsonValue::isNumber))
          .forEach(JsonValue::numbers);
      fields
          .required("aggregators")
          .members()
          .values()
          .forEach(
              aggregator ->
                  JsonObject.open(
                      aggregator,
                      each ->
                          each.required("schedule")
                              .members()
                              .values()
                              .forEach(JsonValue::numbers)));
    }
  }

  /** Returns the social cost, unless the market is infeasible. */
  public OptionalDouble socialCost() {
    return root.has("socialCost")
        ? OptionalDouble.of(root.path("socialCost").doubleValue())
        : OptionalDouble.empty();
  }

  /** Returns the prices of the buses that have one. */
  public Map<Bus, Series> prices() {
    return byId(root.path("prices"), Bus::of);
  }

  /** Returns the flows by line id. */
  public Map<String, Series> flowsMw() {
    return byId(root.path("flows"), id -> id);
  }

  /** Returns the schedules by aggregator id and bus. */
  public Map<String, Map<Bus, Series>> schedulesMw() {
    return root.path("aggregators").properties().stream()
        .collect(
            ImmutableMap.toImmutableMap(
                Map.Entry::getKey, entry -> byId(entry.getValue().path("schedule"), Bus::of)));
  }

  /** Returns the warnings. */
  public List<String> warnings() {
    return IntStream.range(0, root.path("warnings").size())
        .mapToObj(index -> root.path("warnings").path(index).asText())
        .toList();
  }

  private static <K> Map<K, Series> byId(JsonNode node, Function<String, K> key) {
    return node.properties().stream()
        .filter(entry -> entry.getValue().path(0).isNumber())
        .collect(
            ImmutableMap.toImmutableMap(
                entry -> key.apply(entry.getKey()),
                entry ->
                    Series.generate(
                        entry.getValue().size(),
                        slot -> entry.getValue().path(slot).doubleValue())));
  }

  /** Returns the whole file as JSON. */
  public String toJson() {
    return Json.print(root);
  }

  /** Writes {@link #toJson} to a file. */
  public void write(Path file) throws IOException {
    StagedFile.write(file, writer -> writer.write(toJson()));
  }
}
