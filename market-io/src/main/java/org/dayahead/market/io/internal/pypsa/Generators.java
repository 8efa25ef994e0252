package org.dayahead.market.io.internal.pypsa;

import java.util.Locale;
import java.util.function.UnaryOperator;
import org.dayahead.market.Commitment;
import org.dayahead.market.Generator;
import org.dayahead.market.Horizon;
import org.dayahead.market.PvPortfolio;
import org.dayahead.market.Resource;
import org.dayahead.market.Series;
import org.dayahead.market.WindPortfolio;
import org.dayahead.market.internal.text.Text;

/**
 * Turns PyPSA's generators into resources. Its shares are of {@code p_nom}, and its times count
 * snapshots.
 */
final class Generators {
  /** Stands for an infinite {@code p_nom}, since a capacity must be finite. */
  private static final double UNLIMITED_MW = 1e9;

  private final double hours;
  private final Emissions emissions;

  Generators(Horizon horizon, Emissions emissions) {
    this.hours = horizon.slotHours();
    this.emissions = emissions;
  }

  Resource<?> of(String id, Component unit) {
    unit.requireDefault("e_sum_min", Double.NEGATIVE_INFINITY);
    unit.requireDefault("e_sum_max", Double.POSITIVE_INFINITY);
    unit.requireFalse("maintainable");
    double sign = unit.number("sign", 1);
    if (sign == 0) {
      throw unit.refuse("sign", "it is 0; give 1 for a generator, or -1 for a consumer");
    }
    double stated = unit.nominal("p_nom");
    // The sign scales PyPSA's variable into the power at the bus.
    double nominalMw = sign * (stated == Double.POSITIVE_INFINITY ? UNLIMITED_MW : stated);
    Series setMw = unit.setPointMw().times(sign);
    Series lowestMw =
        unit.series(sign > 0 ? "p_min_pu" : "p_max_pu", sign > 0 ? 0 : 1).times(nominalMw);
    Series highestMw =
        unit.series(sign > 0 ? "p_max_pu" : "p_min_pu", sign > 0 ? 1 : 0).times(nominalMw);
    boolean isSet = !setMw.stream().allMatch(Double::isNaN);
    int slots = unit.folder().slots();
    for (int slot = 0; isSet && slot < slots; slot++) {
      if (setMw.get(slot) < lowestMw.get(slot) - 1e-6
          || setMw.get(slot) > highestMw.get(slot) + 1e-6) {
        throw unit.refuse(
            "p_set",
            "in snapshot "
                + slot
                + " it is beyond p_min_pu or p_max_pu; give an output within them");
      }
    }
    UnaryOperator<Series> unlessSet =
        mw ->
            isSet
                ? Series.generate(
                    slots, slot -> Double.isNaN(setMw.get(slot)) ? mw.get(slot) : setMw.get(slot))
                : mw;
    double factor = emissions.factorOf(unit);
    Generator.Builder generator =
        Generator.builder(id)
            .minOutputMw(unlessSet.apply(lowestMw))
            .capacityMw(unlessSet.apply(highestMw))
            .costPerMwh(unit.series("marginal_cost", 0).times(1 / sign))
            .quadraticCost(unit.number("marginal_cost_quadratic", 0) / (sign * sign))
            .emissionsPerMwh(factor == 0 ? 0 : factor / unit.number("efficiency", 1) / sign)
            .rampUpMwPerHour(ramp(unit, sign > 0 ? "ramp_limit_up" : "ramp_limit_down", nominalMw))
            .rampDownMwPerHour(
                ramp(unit, sign > 0 ? "ramp_limit_down" : "ramp_limit_up", nominalMw));
    if (!unit.text("carrier").isBlank()) {
      generator.carrier(unit.text("carrier"));
    }
    double initialMw =
        unit.number("up_time_before", 1) > 0 ? sign * unit.number("p_init", Double.NaN) : 0;
    if (!Double.isNaN(initialMw)) {
      generator.initialOutputMw(initialMw);
    }
    if (unit.flag("committable", false)) {
      if (isSet || sign < 0) {
        throw unit.refuse(
            isSet ? "p_set" : "sign",
            "it is not supported on a committable generator; remove one of the two");
      }
      generator
          .fixedCostPerHour(unit.number("stand_by_cost", 0))
          .commitment(commitment(unit, nominalMw));
    }
    return asRenewableIfFree(generator.build());
  }

  private double ramp(Component unit, String attribute, double nominalMw) {
    double share = unit.number(attribute, Double.NaN);
    return Double.isNaN(share) ? Double.POSITIVE_INFINITY : share * Math.abs(nominalMw) / hours;
  }

  private Commitment commitment(Component unit, double nominalMw) {
    unit.requireDefault("p_nom_mod", 0);
    refuseForcedOutput(unit, "ramp_limit_down", "ramp_limit_shut_down", "start");
    refuseForcedOutput(unit, "ramp_limit_up", "ramp_limit_start_up", "stop");
    double upBefore = unit.number("up_time_before", 1);
    double downBefore = unit.number("down_time_before", 0);
    if (upBefore > 0 && downBefore > 0 && downBefore < unit.number("min_down_time", 0)) {
      throw unit.refuse(
          "down_time_before",
          "it was off before the first snapshot, but up_time_before is "
              + Text.number(upBefore)
              + " (1 by default); set one of them to 0");
    }
    return Commitment.builder()
        .startCost(unit.number("start_up_cost", 0))
        .stopCost(unit.number("shut_down_cost", 0))
        .minUpHours(unit.number("min_up_time", 0) * hours)
        .minDownHours(unit.number("min_down_time", 0) * hours)
        .startLimitMw(limitMw(unit, "ramp_limit_start_up", nominalMw))
        .stopLimitMw(limitMw(unit, "ramp_limit_shut_down", nominalMw))
        .initiallyOn(upBefore > 0)
        .initialHours(
            upBefore > 0
                ? upBefore * hours
                : downBefore > 0 ? downBefore * hours : Double.POSITIVE_INFINITY)
        .build();
  }

  private static double limitMw(Component unit, String attribute, double nominalMw) {
    double share = unit.number(attribute, 1);
    return share >= 1 ? Double.POSITIVE_INFINITY : share * nominalMw;
  }

  /**
   * PyPSA's row for one direction also binds at a switch in the other, where it asks for an output
   * of at least the limit less the ramp.
   */
  private static void refuseForcedOutput(Component unit, String ramp, String limit, String when) {
    double forced = unit.number(limit, 1) - unit.number(ramp, 1);
    double lowest = unit.series("p_min_pu", 0).min();
    if (forced > lowest + 1e-9) {
      throw unit.refuse(
          ramp,
          "with a "
              + limit
              + " of "
              + Text.number(unit.number(limit, 1))
              + ", PyPSA lets it "
              + when
              + " only at "
              + Text.number(forced)
              + " of p_nom or more, which is not supported; give a "
              + limit
              + " of at most "
              + Text.number(lowest + unit.number(ramp, 1)));
    }
  }

  /** As PV or wind it has the same dispatch, and its curtailment is reported. */
  private static Resource<?> asRenewableIfFree(Generator generator) {
    String carrier = generator.carrier().toLowerCase(Locale.ROOT);
    boolean isSolar = carrier.contains("solar") || carrier.equals("pv");
    if ((!isSolar && !carrier.contains("wind"))
        || !generator.equals(
            Generator.builder(generator.id())
                .capacityMw(generator.capacityMw().map(Math::abs))
                .carrier(generator.carrier())
                .build())) {
      return generator;
    }
    return (isSolar ? PvPortfolio.builder(generator.id()) : WindPortfolio.builder(generator.id()))
        .forecastMw(generator.capacityMw())
        .carrier(generator.carrier())
        .build();
  }
}
