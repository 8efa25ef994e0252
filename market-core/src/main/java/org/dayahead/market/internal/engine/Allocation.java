package org.dayahead.market.internal.engine;

import java.util.List;
import java.util.Map;
import org.dayahead.market.Series;
import org.dayahead.market.internal.result.ScenarioDispatch;

/** All schedules, dispatches and flows, before they are priced. */
record Allocation(
    List<Commitment> commitments, Map<String, Series> flowsMw, Map<String, Series> counterflowsMw) {
  double cost() {
    return commitments.stream().mapToDouble(Commitment::cost).sum();
  }

  boolean isDelivered() {
    return commitments.stream().allMatch(Commitment::isDelivered);
  }

  /** Counts the places where paired variables overlap. */
  int overlaps() {
    int overlaps =
        (int)
            counterflowsMw.values().stream()
                .flatMapToDouble(Series::stream)
                .filter(mw -> mw > 0)
                .count();
    for (Commitment commitment : commitments) {
      for (ScenarioDispatch scenario : commitment.scenarios()) {
        if (scenario.overlaps()) {
          double[] values = scenario.columnValues();
          overlaps +=
              (int)
                  scenario.program().pairs().stream()
                      .filter(pair -> pair.overlapsAt(column -> values[column]))
                      .count();
        }
      }
    }
    return overlaps;
  }
}
