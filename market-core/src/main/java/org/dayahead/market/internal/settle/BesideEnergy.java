package org.dayahead.market.internal.settle;

import static java.util.Objects.requireNonNull;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.dayahead.market.BindingOutage;
import org.dayahead.market.Line;
import org.dayahead.market.Series;
import org.dayahead.market.internal.compile.MarketModel;
import org.dayahead.market.internal.dispatch.Allocation;
import org.dayahead.market.internal.dispatch.Shortfalls;
import org.dayahead.market.internal.network.OutageLimit;
import org.dayahead.market.internal.price.Pricing;
import org.dayahead.market.internal.text.Text;

/**
 * What a clearing says of reserves, emissions and outages for the market as a whole.
 *
 * @param requirementPrices by id
 */
public record BesideEnergy(
    Map<String, Series> requirementPrices,
    Shortfalls shortfalls,
    double allowancePrice,
    List<BindingOutage> bindingOutages) {
  /** A limit with a value. */
  public record Binding(Line line, Line outage, int slot, double flowMw, double valuePerMwh)
      implements BindingOutage {
    @Override
    public String toString() {
      return line
          + " would carry "
          + Text.number(flowMw, 6)
          + " MW in slot "
          + slot
          + " after the outage of '"
          + outage.id()
          + "', at a value of "
          + Text.amount(valuePerMwh)
          + " per MWh";
    }
  }

  static BesideEnergy of(MarketModel model, Allocation allocation, Pricing pricing) {
    List<Line> lines = model.market().lines();
    double[][] flowsMw =
        pricing.duals().outages().isEmpty()
            ? new double[0][]
            : lines.stream()
                .map(line -> requireNonNull(allocation.flowsMw().get(line.id())).toArray())
                .toArray(double[][]::new);
    List<BindingOutage> binding =
        pricing.duals().outages().entrySet().stream()
            .sorted(
                Map.Entry.comparingByKey(
                    Comparator.comparingInt(OutageLimit::slot)
                        .thenComparingInt(OutageLimit::line)
                        .thenComparingInt(OutageLimit::outage)))
            .<BindingOutage>map(
                entry ->
                    new Binding(
                        lines.get(entry.getKey().line()),
                        lines.get(entry.getKey().outage()),
                        entry.getKey().slot(),
                        entry.getKey().flowAfter(flowsMw),
                        Math.abs(entry.getValue()) * model.pricePerMwh()))
            .toList();
    return new BesideEnergy(
        pricing.requirementPrices(), allocation.shortfalls(), pricing.allowancePrice(), binding);
  }
}
