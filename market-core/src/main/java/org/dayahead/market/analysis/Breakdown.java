package org.dayahead.market.analysis;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.dayahead.market.AggregatorResult;
import org.dayahead.market.Bid;
import org.dayahead.market.Bus;
import org.dayahead.market.Clearing;
import org.dayahead.market.Load;
import org.dayahead.market.ReserveOffer;
import org.dayahead.market.ReserveProduct;
import org.dayahead.market.Resource;
import org.dayahead.market.Series;
import org.dayahead.market.internal.compile.ImbalanceCharge;
import org.dayahead.market.internal.settle.ClearedMarket;
import org.dayahead.market.internal.settle.Settlement;
import org.dayahead.market.internal.text.Text;

/**
 * A result by resource and by carrier. Figures are means over each aggregator's scenarios, so under
 * worst-case or CVaR risk the costs add up to less than the social cost.
 *
 * <pre>{@code
 * double gasMwh = Breakdown.of(result).byCarrier().get("gas").energyMwh();
 * }</pre>
 */
public final class Breakdown {
  /** What one resource, or all of one carrier, does over the horizon. */
  public interface Figures {
    /** Returns the carrier. */
    String carrier();

    /** Returns the power given; power taken is negative. */
    Series powerMw();

    /** Returns the energy given less the energy taken. */
    double energyMwh();

    /**
     * Returns what its energy and reserve earn, before allowances. Behind a full connection, energy
     * counts at what it is worth there, and the rest is {@link Clearing#connectionRent}.
     */
    double revenue();

    /** Returns its cost, with any tax. */
    double cost();

    /** Returns the tonnes that it emits. */
    double emissionsTonnes();
  }

  record Sums(
      String carrier,
      Series powerMw,
      double energyMwh,
      double revenue,
      double cost,
      double emissionsTonnes)
      implements Figures {
    static Figures of(Figures first, Figures second) {
      return new Sums(
          first.carrier(),
          first.powerMw().plus(second.powerMw()),
          first.energyMwh() + second.energyMwh(),
          first.revenue() + second.revenue(),
          first.cost() + second.cost(),
          first.emissionsTonnes() + second.emissionsTonnes());
    }
  }

  private final Map<String, Figures> byResource = new LinkedHashMap<>();
  private final Map<String, Figures> byCarrier = new LinkedHashMap<>();
  private final double buyerSurplus;
  private final double sellerSurplus;

  private Breakdown(ClearedMarket clearing) {
    double ofBuyers = 0;
    for (AggregatorResult result : clearing.aggregators()) {
      Series innerPrice = clearing.innerPrice(result);
      for (Resource<?> resource : ImbalanceCharge.withResourcesOf(result.aggregator())) {
        Figures figures = figures(resource, result, innerPrice, clearing);
        byResource.merge(resource.id(), figures, Sums::of);
        byCarrier.merge(resource.carrier(), figures, Sums::of);
        if (resource instanceof Bid || resource instanceof Load) {
          ofBuyers +=
              figures.revenue()
                  - figures.cost()
                  + (resource instanceof Load load
                      ? Settlement.valueOf(load, result, clearing.market().horizon())
                      : 0);
        }
      }
    }
    buyerSurplus = ofBuyers;
    sellerSurplus =
        clearing.aggregators().stream().mapToDouble(AggregatorResult::surplus).sum() - ofBuyers;
  }

  /** Breaks a result down. */
  public static Breakdown of(Clearing clearing) {
    return new Breakdown(ClearedMarket.of(clearing));
  }

  private static Figures figures(
      Resource<?> resource, AggregatorResult result, Series innerPrice, Clearing clearing) {
    double hours = clearing.market().horizon().slotHours();
    Series powerMw = result.mean(scenario -> scenario.injectionMw(resource));
    double perHour =
        revenuePerHour(
                resource,
                powerMw,
                product -> result.mean(scenario -> scenario.reserveMw(resource, product)),
                result,
                innerPrice,
                clearing)
            .sum();
    return new Sums(
        resource.carrier(),
        powerMw,
        powerMw.sum() * hours,
        perHour * hours,
        result.scenarios().stream()
            .mapToDouble(scenario -> scenario.probability() * scenario.costOf(resource))
            .sum(),
        result.mean(scenario -> scenario.emissionsTonnes(resource)).sum());
  }

  /** A resource's reserve earns the mean price of what its aggregator sells. */
  static Series revenuePerHour(
      Resource<?> resource,
      Series powerMw,
      Function<ReserveProduct, Series> reserveMw,
      AggregatorResult owner,
      Series innerPrice,
      Clearing clearing) {
    Series perHour =
        Series.generate(powerMw.size(), slot -> powerMw.get(slot) * innerPrice.get(slot));
    for (ReserveOffer offer : resource.reserveOffers()) {
      Series heldMw = reserveMw.apply(offer.product());
      Series soldMw = owner.reserveMw(offer.product());
      for (Map.Entry<Bus, Series> atBus :
          owner.reservesMw().getOrDefault(offer.product(), Map.of()).entrySet()) {
        Series price = clearing.reservePrice(offer.product(), atBus.getKey());
        perHour =
            perHour.plus(
                Series.generate(
                    heldMw.size(),
                    slot ->
                        soldMw.get(slot) > 0
                            ? heldMw.get(slot)
                                / soldMw.get(slot)
                                * atBus.getValue().get(slot)
                                * price.get(slot)
                            : 0));
      }
    }
    return perHour;
  }

  /**
   * Returns each resource's figures by its id. What an aggregator with an imbalance price misses
   * has the id {@code ID imbalance}.
   */
  public Map<String, Figures> byResource() {
    return Collections.unmodifiableMap(byResource);
  }

  /** Returns the sums by {@link Resource#carrier}. */
  public Map<String, Figures> byCarrier() {
    return Collections.unmodifiableMap(byCarrier);
  }

  /**
   * Returns the value of what bids and loads get, less what they pay. A load that states no value
   * only pays.
   */
  public double buyerSurplus() {
    return buyerSurplus;
  }

  /**
   * Returns the rest of the aggregators' surplus. In a market of energy alone, the two sides and
   * the congestion rent add up to the welfare plus the {@link Clearing#lineCost}.
   */
  public double sellerSurplus() {
    return sellerSurplus;
  }

  @Override
  public String toString() {
    return Text.table(
        List.of("carrier", "MWh", "revenue", "cost", "tonnes"),
        byCarrier.values().stream()
            .map(
                each ->
                    List.of(
                        each.carrier(),
                        Text.amount(each.energyMwh()),
                        Text.amount(each.revenue()),
                        Text.amount(each.cost()),
                        Text.amount(each.emissionsTonnes())))
            .toList());
  }
}
