package org.dayahead.market.internal.network;

import static java.util.Objects.requireNonNull;

import java.util.Map;
import org.dayahead.market.Market;
import org.dayahead.market.Series;

/** What flows cost on the lines that charge for them. */
public final class LineCosts {
  private LineCosts() {}

  /**
   * Returns the cost over all slots.
   *
   * @param counterflowsMw by line id, the power sent both ways at once, for the lines that do so
   */
  public static double of(
      Market market, Map<String, Series> flowsMw, Map<String, Series> counterflowsMw) {
    return market.lines().stream()
        .filter(line -> line.costPerMwh() != 0)
        .mapToDouble(
            line ->
                line.costPerMwh()
                    * market.horizon().slotHours()
                    * requireNonNull(flowsMw.get(line.id()))
                        .map(mw -> line.hasLinearLoss() ? mw : Math.abs(mw))
                        .plus(counterflowsMw.getOrDefault(line.id(), Series.constant(0)).times(2))
                        .sum())
        .sum();
  }
}
