package org.dayahead.market.internal.network;

import static java.util.Objects.requireNonNull;

import java.util.Map;
import org.dayahead.market.Line;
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
    double cost = 0;
    for (Line line : market.lines()) {
      if (line.costPerMwh() != 0) {
        Series flow = requireNonNull(flowsMw.get(line.id()));
        Series both = counterflowsMw.getOrDefault(line.id(), Series.constant(0));
        cost +=
            market.horizon().slotHours()
                * Series.generate(
                        flow.size(), slot -> perHour(line, flow.get(slot), both.get(slot)))
                    .sum();
      }
    }
    return cost;
  }

  /**
   * Returns what one line's flow costs in an hour, with the power that it sends both ways at once.
   */
  public static double perHour(Line line, double flow, double counterflow) {
    return line.costPerMwh() * (line.hasLinearLoss() ? flow : Math.abs(flow) + 2 * counterflow);
  }
}
