package org.dayahead.market.io.internal.report;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.dayahead.market.Aggregator;
import org.dayahead.market.AggregatorResult;
import org.dayahead.market.Clearing;
import org.dayahead.market.Line;
import org.dayahead.market.Market;
import org.dayahead.market.Series;
import org.dayahead.market.internal.settle.ClearedMarket;

/** What the report shows of lines and connections. */
final class NetworkData {
  /**
   * Beyond so many values, the map leaves out the loading of lines that never come near their
   * limits.
   */
  private static final int MOST_ON_MAP = 100_000;

  private static final int MOST_LINKS = 30;
  private static final int MOST_LISTED = 1000;

  private NetworkData() {}

  /**
   * A line or a connection with a limit.
   *
   * @param percent its flow as a share of the limit in that direction
   * @param value what one more MWh of room would save
   */
  private record Link(
      String id, String from, String to, double capacityMw, Series percent, Series value) {
    double weight() {
      return percent.max() + percent.sum() / percent.size();
    }
  }

  static void addTo(Data data, Clearing clearing) {
    List<Link> links =
        links(clearing).stream()
            .sorted(
                Comparator.comparingDouble((Link link) -> -link.value().sum())
                    .thenComparingDouble(link -> -link.weight()))
            .toList();
    double hours = clearing.market().horizon().slotHours();
    data.put("linkCount", links.size())
        .put(
            "links",
            links.stream()
                .limit(MOST_LINKS)
                .map(link -> new Data().put("id", link.id()).put("values", link.percent()).build())
                .toList())
        .put(
            "limits",
            links.stream()
                .limit(MOST_LISTED)
                .map(
                    link ->
                        new Data()
                            .put("id", link.id())
                            .put("from", link.from())
                            .put("to", link.to())
                            .put("capacity", link.capacityMw())
                            .put("highest", link.percent().max())
                            .put("highestValue", link.value().max())
                            .put("value", link.value().sum() * hours)
                            .build())
                .toList())
        .put("map", clearing.market().coordinates().isEmpty() ? null : map(clearing));
  }

  private static List<Link> links(Clearing clearing) {
    List<Link> links = new ArrayList<>();
    for (Line line : clearing.market().lines()) {
      if (hasLimit(line)) {
        double capacityMw =
            Double.isFinite(line.highestFlowMw()) ? line.highestFlowMw() : line.lowestFlowMw();
        links.add(
            new Link(
                line.id(),
                line.from().id(),
                line.to().id(),
                capacityMw,
                loading(clearing, line),
                clearing.limitValuePerMwh(line)));
      }
    }
    for (AggregatorResult result : clearing.aggregators()) {
      for (Aggregator.Connection connection : result.aggregator().connections()) {
        if (connection.capacityMw() > 0 && Double.isFinite(connection.capacityMw())) {
          Series value =
              ClearedMarket.of(clearing)
                  .innerPrice(result)
                  .times(-1)
                  .plus(clearing.price(connection.bus()))
                  .map(Math::abs);
          links.add(
              new Link(
                  result.aggregator().id() + " – " + connection.bus().id(),
                  result.aggregator().id(),
                  connection.bus().id(),
                  connection.capacityMw(),
                  result
                      .scheduleMw(connection.bus())
                      .map(mw -> percent(mw, connection.capacityMw())),
                  value));
        }
      }
    }
    return links;
  }

  private static boolean hasLimit(Line line) {
    return line.capacityMw() > 0
        && (Double.isFinite(line.lowestFlowMw()) || Double.isFinite(line.highestFlowMw()));
  }

  private static Series loading(Clearing clearing, Line line) {
    return clearing
        .flowMw(line)
        .map(mw -> percent(mw, mw > 0 ? line.highestFlowMw() : line.lowestFlowMw()));
  }

  private static double percent(double mw, double limitMw) {
    return limitMw == 0 ? 0 : Math.min(100, 100 * Math.abs(mw / limitMw));
  }

  private static Object map(Clearing clearing) {
    Market market = clearing.market();
    List<Line> lines =
        market.lines().stream()
            .filter(
                line ->
                    line.capacityMw() > 0
                        && market
                            .coordinates()
                            .keySet()
                            .containsAll(List.of(line.from(), line.to())))
            .toList();
    double least = (long) lines.size() * market.horizon().slots() > MOST_ON_MAP ? 70 : 0;
    return new Data()
        .put(
            "buses",
            market.coordinates().entrySet().stream()
                .map(
                    entry ->
                        new Data()
                            .put("id", entry.getKey().id())
                            .put("x", entry.getValue().x())
                            .put("y", entry.getValue().y())
                            .build())
                .toList())
        .put("missing", market.buses().size() - market.coordinates().size())
        .put(
            "lines",
            lines.stream()
                .map(
                    line -> {
                      Series loading = loading(clearing, line);
                      return new Data()
                          .put("id", line.id())
                          .put("from", line.from().id())
                          .put("to", line.to().id())
                          .put(
                              "loading",
                              hasLimit(line) && loading.max() >= least
                                  ? loading.stream().mapToLong(Math::round).toArray()
                                  : null)
                          .build();
                    })
                .toList())
        .build();
  }
}
