package org.dayahead.market.io.internal.pypsa;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import java.util.Set;
import org.dayahead.market.internal.text.Text;

/** The carriers' emission factors, and the cap that the global constraints set. */
final class Emissions {
  /** These limit only what is built, so they are idle once capacities are fixed. */
  private static final Set<String> ON_CAPACITIES =
      Set.of(
          "tech_capacity_expansion_limit",
          "transmission_volume_expansion_limit",
          "transmission_expansion_cost_limit");

  private final ImmutableMap<String, Component> carriers;
  private String attribute = "co2_emissions";
  private double capTonnes = Double.POSITIVE_INFINITY;

  Emissions(Folder folder) {
    carriers = Maps.uniqueIndex(folder.components("carriers"), Component::name);
    for (Component constraint : folder.components("global_constraints")) {
      if (ON_CAPACITIES.contains(constraint.text("type"))) {
        folder.warn(
            "Capacities are fixed, so these limits on expansion are left out",
            "'" + constraint.name() + "'");
      } else {
        addCap(constraint);
      }
    }
  }

  private void addCap(Component constraint) {
    if (!Set.of("", "primary_energy").contains(constraint.text("type"))) {
      throw constraint.refuse(
          "type",
          "'"
              + constraint.text("type")
              + "' is not supported; keep only a limit on primary_energy");
    }
    if (!constraint.text("sense").equals("<=")) {
      throw constraint.refuse(
          "sense",
          "it is '"
              + (constraint.text("sense").isEmpty() ? "==" : constraint.text("sense"))
              + "', which is not supported; give <=");
    }
    String own =
        constraint.text("carrier_attribute").isEmpty()
            ? "co2_emissions"
            : constraint.text("carrier_attribute");
    if (hasCap() && !own.equals(attribute)) {
      throw constraint.refuse(
          "carrier_attribute",
          "a limit on " + own + " beside one on " + attribute + " is not supported; keep one");
    }
    double constant = constraint.number("constant", 0);
    if (constant < 0) {
      throw constraint.refuse(
          "constant",
          "it is " + Text.number(constant) + ", which is not supported; give 0 or more");
    }
    attribute = own;
    capTonnes = Math.min(capTonnes, constant);
  }

  double capTonnes() {
    return capTonnes;
  }

  boolean hasCap() {
    return Double.isFinite(capTonnes);
  }

  /** Returns the tonnes for each MWh of a component's fuel. */
  double factorOf(Component component) {
    Component carrier = carriers.get(component.text("carrier"));
    return carrier == null ? 0 : carrier.number(attribute, 0);
  }
}
