package org.dayahead.market.io.internal.pypsa;

import java.util.List;
import org.dayahead.market.Battery;
import org.dayahead.market.Horizon;
import org.dayahead.market.PiecewiseLinear;
import org.dayahead.market.Series;
import org.dayahead.market.internal.text.Text;

/**
 * Turns storage units and stores into batteries. Unless they are cyclic, they start as stated and
 * may end at any level.
 */
final class Storage {
  private final Horizon horizon;
  private final Emissions emissions;

  Storage(Horizon horizon, Emissions emissions) {
    this.horizon = horizon;
    this.emissions = emissions;
  }

  Battery unit(String id, Component unit) {
    List.of("state_of_charge_set", "p_dispatch_set", "p_store_set")
        .forEach(attribute -> unit.requireDefault(attribute, Double.NaN));
    unit.requireDefault("spill_cost", 0);
    double nominalMw = unit.nominal("p_nom");
    double energyMwh = nominalMw * unit.number("max_hours", 1);
    Battery.Builder battery =
        Battery.builder(id)
            .energyMwh(energyMwh)
            .chargePowerMw(-unit.number("p_min_pu", -1) * nominalMw)
            .dischargePowerMw(unit.number("p_max_pu", 1) * nominalMw)
            .dischargeEfficiency(unit.number("efficiency_dispatch", 1))
            .wearCostPerMwh(unit.number("marginal_cost", 0))
            .quadraticWearCost(unit.number("marginal_cost_quadratic", 0));
    double storing = unit.number("efficiency_store", 1);
    // A reservoir without a pump is often given a charging efficiency of 0, rather than a power of
    // 0.
    if (storing == 0 && unit.number("p_min_pu", -1) != 0) {
      unit.folder()
          .warn(
              "These storage units have an efficiency_store of 0, so they take no power",
              "'" + unit.name() + "'");
    }
    if (storing == 0) {
      battery.chargePowerMw(0);
    } else {
      battery.chargeEfficiency(storing);
    }
    return finished(
        battery,
        unit,
        unit.flag("cyclic_state_of_charge", false),
        "state_of_charge_initial",
        0,
        energyMwh,
        unit.series("inflow", 0));
  }

  Battery store(String id, Component store) {
    store.requireDefault("e_set", Double.NaN);
    store.requireDefault("marginal_cost_quadratic", 0);
    double nominalMwh = store.nominal("e_nom");
    double lowestMwh = store.number("e_min_pu", 0) * nominalMwh;
    double energyMwh = store.number("e_max_pu", 1) * nominalMwh;
    boolean cyclic = store.flag("e_cyclic", false);
    // A store has no power limit. This one is twice what fills it in a slot, so it never binds.
    Battery.Builder battery =
        Battery.builder(id)
            .energyMwh(energyMwh)
            .minEnergyMwh(lowestMwh)
            .powerMw(2 * energyMwh / horizon.slotHours());
    double cost = store.number("marginal_cost", 0);
    if (cost != 0 && store.number("standing_loss", 0) != 0) {
      throw store.refuse(
          "marginal_cost", "it is not supported beside a standing_loss; remove one of the two");
    }
    // Over the horizon, a cost on the net power equals that cost on the fall in the level.
    if (cost != 0 && !cyclic) {
      battery.finalValue(PiecewiseLinear.slope(cost));
    }
    return finished(battery, store, cyclic, "e_initial", lowestMwh, energyMwh, Series.constant(0));
  }

  private Battery finished(
      Battery.Builder battery,
      Component storage,
      boolean cyclic,
      String initial,
      double lowestMwh,
      double energyMwh,
      Series inflowMw) {
    storage.requireDefault("sign", 1);
    storage.requireDefault("marginal_cost_storage", 0);
    if (!storage.setPointMw().stream().allMatch(Double::isNaN)) {
      throw storage.refuse("p_set", "a fixed dispatch of storage is not supported; remove it");
    }
    if (!cyclic && emissions.hasCap() && emissions.factorOf(storage) != 0) {
      throw storage.refuse(
          "carrier",
          "storage that counts towards the emission cap is not supported; give it a carrier without emissions");
    }
    double loss = storage.number("standing_loss", 0);
    battery.selfDischargePerHour(loss).inflowMw(inflowMw);
    if (!storage.text("carrier").isBlank()) {
      battery.carrier(storage.text("carrier"));
    }
    if (cyclic) {
      return battery.cyclic(true).build();
    }
    double initialMwh = storage.number(initial, 0);
    if (initialMwh < lowestMwh || initialMwh > energyMwh) {
      throw storage.refuse(
          initial,
          "it is "
              + Text.number(initialMwh)
              + "; give a level from "
              + Text.number(lowestMwh)
              + " to "
              + Text.number(energyMwh));
    }
    // PyPSA applies no standing loss to the initial level, but a battery does. So the battery
    // starts that much higher.
    double keptShare = Math.pow(1 - loss, horizon.slotHours());
    double startMwh = initialMwh == 0 ? 0 : Math.min(energyMwh, initialMwh / keptShare);
    double missingMwh = initialMwh - keptShare * startMwh;
    if (missingMwh > 1e-9 * initialMwh) {
      storage
          .folder()
          .warn(
              "These "
                  + storage.list()
                  + " start nearly full, so what PyPSA's standing loss spares of that comes as an inflow, which may be spilled",
              "'" + storage.name() + "'");
      battery.inflowMw(
          inflowMw.plus(
              Series.generate(
                  horizon.slots(), slot -> slot == 0 ? missingMwh / horizon.slotHours() : 0)));
    }
    return battery.initialEnergyMwh(startMwh).minFinalEnergyMwh(0).build();
  }
}
