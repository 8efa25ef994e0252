package org.dayahead.market.examples;

import static org.dayahead.market.ReserveProduct.Direction.DOWN;
import static org.dayahead.market.ReserveProduct.Direction.UP;

import java.util.List;
import java.util.function.Function;
import org.dayahead.market.Expression;
import org.dayahead.market.Horizon;
import org.dayahead.market.InvalidMarketException;
import org.dayahead.market.ReserveOffer;
import org.dayahead.market.Resource;
import org.dayahead.market.ResourceModel;
import org.dayahead.market.Series;
import org.dayahead.market.Solution;
import org.dayahead.market.Uncertain;
import org.dayahead.market.Variable;

/**
 * Electric cars that come home at uncertain times and should be full when they leave.
 *
 * @param arrivedShare the share of the cars, from 0 to 1, that has plugged in by each slot
 * @param chargersMw what all chargers draw together
 * @param neededMwh what the whole fleet needs for its next trips
 * @param departureSlot the first slot in which the cars are gone
 * @param missedCostPerMwh what each MWh that they leave without costs
 * @param reserveOffers upward reserve is charging that can stop, and downward reserve is charging
 *     that can start
 */
public record EvFleet(
    String id,
    Uncertain arrivedShare,
    double chargersMw,
    double neededMwh,
    int departureSlot,
    double missedCostPerMwh,
    List<ReserveOffer> reserveOffers)
    implements Resource<EvFleet.Dispatch> {
  /** Makes a fleet, which keeps a copy of the offers. */
  public EvFleet {
    reserveOffers = List.copyOf(reserveOffers);
  }

  /** Makes a fleet that offers no reserve. */
  public EvFleet(
      String id,
      Uncertain arrivedShare,
      double chargersMw,
      double neededMwh,
      int departureSlot,
      double missedCostPerMwh) {
    this(id, arrivedShare, chargersMw, neededMwh, departureSlot, missedCostPerMwh, List.of());
  }

  /** How the fleet charges in one scenario, and what it leaves without. */
  public record Dispatch(Series chargeMw, double missedMwh) {}

  @Override
  public List<Uncertain> uncertainties() {
    return List.of(arrivedShare);
  }

  @Override
  public void validate(Horizon horizon) {
    if (departureSlot < 1 || departureSlot > horizon.slots()) {
      throw new InvalidMarketException(
          "EV fleet '"
              + id
              + "': departureSlot is "
              + departureSlot
              + "; give a slot from 1 to "
              + horizon.slots());
    }
  }

  @Override
  public Function<Solution, Dispatch> formulate(ResourceModel model) {
    Series arrived = model.realised(arrivedShare);
    Series pluggedMw =
        Series.generate(
            model.slots(), slot -> slot < departureSlot ? chargersMw * arrived.get(slot) : 0);
    List<Variable> chargeMw = model.variables("chargeMw", 0, pluggedMw);
    // Only the cars that are there can be filled.
    Series roomMwh =
        Series.generate(
            model.slots(), slot -> neededMwh * (slot < departureSlot ? arrived.get(slot) : 1));
    List<Variable> chargedMwh = model.variables("chargedMwh", 0, roomMwh);
    Expression beforeMwh = Expression.of(0);
    for (int slot = 0; slot < model.slots(); slot++) {
      model.equal(
          "charging",
          slot,
          chargedMwh.get(slot),
          beforeMwh.plus(chargeMw.get(slot).times(model.slotHours())));
      model.inject(slot, chargeMw.get(slot).times(-1));
      if (!reserveOffers.isEmpty()) {
        model.atMost("stoppable", slot, model.reserveMw(UP, slot), chargeMw.get(slot));
        model.atMost(
            "freeChargers",
            slot,
            chargeMw.get(slot).plus(model.reserveMw(DOWN, slot)),
            Expression.of(pluggedMw.get(slot)));
        model.atMost(
            "roomForReserve",
            slot,
            chargedMwh.get(slot).plus(model.reserveMwh(DOWN, slot)),
            Expression.of(roomMwh.get(slot)));
      }
      beforeMwh = chargedMwh.get(slot);
    }
    Expression missedMwh = Expression.of(neededMwh).minus(chargedMwh.get(departureSlot - 1));
    model.cost(missedMwh.times(missedCostPerMwh));
    return solution -> new Dispatch(solution.series(chargeMw), solution.value(missedMwh));
  }
}
