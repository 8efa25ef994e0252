package org.dayahead.market.io.internal.pypsa;

import java.util.List;
import org.dayahead.market.Line;
import org.dayahead.market.internal.text.Text;

/** Turns lines, transformers and links into lines. */
final class Branches {
  private final Buses buses;
  private final StandardTypes types;

  Branches(Buses buses, StandardTypes types) {
    this.buses = buses;
    this.types = types;
  }

  private Line.Builder between(String id, Component branch) {
    return Line.builder(id, buses.at(branch, "bus0"), buses.at(branch, "bus1"));
  }

  /** Between buses that are not AC, the resistance splits the flows in place of the reactance. */
  Line line(String id, Component line) {
    Component bus = buses.componentAt(line, "bus0");
    boolean isAc = bus.text("carrier").isEmpty() || bus.text("carrier").equals("AC");
    double ohms = line.number(isAc ? "x" : "r", 0);
    if (!line.text("type").isEmpty()) {
      StandardTypes.Conductor type = types.ofLine(line);
      ohms =
          (isAc ? type.reactance() : type.resistance())
              * line.number("length", 0)
              / line.number("num_parallel", 1);
    }
    return passive(
            id,
            line,
            line.nominal("s_nom"),
            Line.BASE_MVA * ohms / Math.pow(bus.number("v_nom", 1), 2))
        .build();
  }

  Line transformer(String id, Component transformer) {
    if (transformer.number("phase_shift_min", Double.NaN)
        < transformer.number("phase_shift_max", Double.NaN)) {
      throw transformer.refuse(
          "phase_shift_min",
          "a phase shift that the optimisation chooses is not supported; give one phase_shift");
    }
    double ratingMva = transformer.number("s_nom", 0);
    double reactance = transformer.number("x", 0) * transformer.number("tap_ratio", 1);
    double shiftDegrees = transformer.number("phase_shift", 0);
    double limitMva = transformer.nominal("s_nom");
    if (!transformer.text("type").isEmpty()) {
      StandardTypes.Transformer type = types.ofTransformer(transformer);
      ratingMva = type.ratingMva();
      reactance =
          type.reactance()
              / transformer.number("num_parallel", 1)
              * (1
                  + (transformer.number("tap_position", 0) - type.neutralTap())
                      * type.tapStepPercent()
                      / 100);
      shiftDegrees = type.shiftDegrees();
      limitMva = transformer.flag("s_nom_extendable", false) ? limitMva : ratingMva;
    }
    if (!(ratingMva > 0)) {
      throw transformer.refuse(
          "s_nom",
          "it is " + Text.number(ratingMva) + ", but x is per unit of it; give the rating");
    }
    return passive(id, transformer, limitMva, Line.BASE_MVA * reactance / ratingMva)
        .phaseShiftDegrees(shiftDegrees)
        .build();
  }

  private Line.Builder passive(String id, Component branch, double nominalMva, double reactance) {
    branch.requireDefault("marginal_cost", 0);
    branch.requireDefault("marginal_cost_quadratic", 0);
    if (Double.isFinite(branch.number("v_ang_min", Double.NaN))
        || Double.isFinite(branch.number("v_ang_max", Double.NaN))) {
      branch
          .folder()
          .warn(
              "As in PyPSA 1.3, v_ang_min and v_ang_max do not limit these " + branch.list(),
              "'" + branch.name() + "'");
    }
    double limitMw = share(branch, "s_max_pu", 1, nominalMva);
    Line.Builder line = between(id, branch).reactance(reactance);
    // In PyPSA a limit of 0 still ties the angles, while a capacity of 0 here is out of service.
    return limitMw == 0
        ? line.minFlowMw(0).maxFlowMw(0).emergencyCapacityMw(0)
        : line.capacityMw(limitMw);
  }

  private static double share(Component branch, String attribute, double absent, double nominal) {
    double share = branch.number(attribute, absent);
    return share == 0 ? 0 : share * nominal;
  }

  Line link(String id, Component link) {
    link.requireFalse("committable");
    link.requireFalse("maintainable");
    List.of("ramp_limit_up", "ramp_limit_down")
        .forEach(ramp -> link.requireDefault(ramp, Double.NaN));
    List.of("marginal_cost_quadratic", "delay")
        .forEach(attribute -> link.requireDefault(attribute, 0));
    for (String column : link.folder().file("links").columns()) {
      if (column.matches("bus([2-9]|\\d\\d+)") && !link.text(column).isEmpty()) {
        throw link.refuse(column, "a link with more than two buses is not supported; remove it");
      }
    }
    double efficiency = link.number("efficiency", 1);
    if (!(efficiency >= 0 && efficiency <= 1)) {
      throw link.refuse(
          "efficiency",
          "it is "
              + Text.number(efficiency)
              + ", which is not supported; give a share from 0 to 1");
    }
    double cost = link.number("marginal_cost", 0);
    if (cost < 0) {
      throw link.refuse(
          "marginal_cost",
          "it is " + Text.number(cost) + ", which is not supported; give 0 or more");
    }
    double nominalMw = link.nominal("p_nom");
    double lowestMw = share(link, "p_min_pu", 0, nominalMw);
    double highestMw = share(link, "p_max_pu", 1, nominalMw);
    Line.Builder line =
        between(id, link)
            .capacityMw(Math.max(-lowestMw, highestMw))
            .minFlowMw(lowestMw)
            .maxFlowMw(highestMw)
            .lossShare(1 - efficiency)
            .costPerMwh(cost)
            .linearLoss(lowestMw < 0 && (efficiency < 1 || cost > 0));
    if (!link.setPointMw().stream().allMatch(Double::isNaN)) {
      double setMw = link.number("p_set", Double.NaN);
      if (setMw < lowestMw || setMw > highestMw) {
        throw link.refuse(
            "p_set",
            "it is " + Text.number(setMw) + ", beyond the link's limits; give a flow within them");
      }
      line.minFlowMw(setMw).maxFlowMw(setMw);
    }
    return line.build();
  }
}
