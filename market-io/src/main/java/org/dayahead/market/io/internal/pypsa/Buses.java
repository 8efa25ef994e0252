package org.dayahead.market.io.internal.pypsa;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import org.dayahead.market.Bus;
import org.dayahead.market.Coordinates;
import org.dayahead.market.Market;
import org.dayahead.market.internal.text.Text;

/** The folder's buses. */
final class Buses {
  private final ImmutableMap<String, Component> byName;

  Buses(Folder folder) {
    byName = Maps.uniqueIndex(folder.components("buses"), Component::name);
  }

  /** PyPSA puts a bus without coordinates at (0, 0). */
  void addTo(Market.Builder market) {
    byName.forEach(
        (name, bus) -> {
          market.add(Bus.of(name));
          Coordinates place =
              bus.converted(() -> new Coordinates(bus.number("x", 0), bus.number("y", 0)));
          if (place.x() != 0 || place.y() != 0) {
            market.coordinates(Bus.of(name), place);
          }
        });
  }

  Bus at(Component component, String column) {
    return Bus.of(componentAt(component, column).name());
  }

  Component componentAt(Component component, String column) {
    Component bus = byName.get(component.text(column));
    if (bus == null && component.text(column).isEmpty()) {
      throw component.refuse(column, "it is missing; give the bus");
    }
    if (bus == null) {
      throw component.refuse(
          column,
          "bus '"
              + component.text(column)
              + "' is not in buses.csv; name one of "
              + Text.some(byName.keySet(), ", "));
    }
    return bus;
  }
}
