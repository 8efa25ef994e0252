package org.dayahead.market.io.internal.matpower;

import static java.lang.Double.NEGATIVE_INFINITY;
import static java.lang.Double.POSITIVE_INFINITY;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.dayahead.market.Bus;
import org.dayahead.market.Generator;
import org.dayahead.market.Line;
import org.dayahead.market.Load;
import org.dayahead.market.Resource;
import org.dayahead.market.internal.text.Text;

/** The elements of a MATPOWER case that are in service, as its DC model sees them. */
public final class MatpowerGrid {
  private static final int ISOLATED = 4;

  /** Stands in for a generator's infinite limit. It is a hundred times the world's demand. */
  private static final double UNLIMITED_MW = 1e9;

  /** A resource and its bus. */
  public record Sited(Bus bus, Resource<?> resource, Kind kind) {}

  /** What a resource stands for. */
  public enum Kind {
    DEMAND,
    DC_LINE_LOSS,
    OTHER
  }

  private final Map<Bus, Integer> areas = new LinkedHashMap<>();
  private final Set<Bus> isolated = new HashSet<>();
  private final List<Line> branches = new ArrayList<>();
  private final List<Line> dcLines = new ArrayList<>();
  private final List<Sited> resources = new ArrayList<>();

  public MatpowerGrid(MatlabData data) {
    MatlabData.Value version = data.required("version");
    if (!version.text().equals("2")) {
      throw data.refuse(
          version.line(), "the version is '" + version.text() + "'; save the case as version 2");
    }
    refuseExtensions(data);
    MatlabData.Value base = data.required("baseMVA");
    double baseMva =
        base.rows().size() == 1 && base.rows().get(0).width() == 1
            ? base.rows().get(0).finite(1, "baseMVA")
            : 0;
    if (baseMva <= 0) {
      throw data.refuse(base.line(), "baseMVA is not one positive number; give one, such as 100");
    }
    data.required("bus").rows().forEach(this::readBus);
    List<MatrixRow> generators = data.required("gen").rows();
    MatlabData.Value costs = data.required("gencost");
    if (costs.rows().size() != generators.size() && costs.rows().size() != 2 * generators.size()) {
      throw data.refuse(
          costs.line(),
          "gencost has "
              + Text.count(costs.rows().size(), "row")
              + " but gen has "
              + generators.size()
              + "; give one for each generator, or two with reactive costs");
    }
    generators.forEach(row -> readGenerator(row, costs.rows().get(row.number() - 1)));
    data.required("branch").rows().forEach(row -> readBranch(row, baseMva));
    data.field("dcline").ifPresent(lines -> lines.rows().forEach(this::readDcLine));
    if (resources.isEmpty()) {
      throw data.refuse(
          data.required("bus").line(), "the case has no load or generator in service; add one");
    }
  }

  /** Leaving these out would clear another market than the file's. */
  private static void refuseExtensions(MatlabData data) {
    for (String field : List.of("A", "N", "H", "Cw")) {
      data.field(field)
          .filter(value -> !value.rows().isEmpty())
          .ifPresent(
              value -> {
                throw data.refuse(
                    value.line(),
                    "the user-defined constraints or costs in '"
                        + field
                        + "' are not supported; remove them, and model them as resources");
              });
    }
    for (MatrixRow row : data.field("dclinecost").map(MatlabData.Value::rows).orElse(List.of())) {
      for (int column = 5; column <= row.width(); column++) {
        if (row.finite(column, "a cost") != 0 && (row.finite(1, "MODEL") == 2 || column % 2 == 0)) {
          throw row.refuse("a cost on a DC line is not supported; remove dclinecost");
        }
      }
    }
  }

  public Map<Bus, Integer> areas() {
    return areas;
  }

  public List<Line> branches() {
    return branches;
  }

  public List<Line> dcLines() {
    return dcLines;
  }

  public List<Sited> resources() {
    return resources;
  }

  private static Bus busNumber(MatrixRow row, int column, String name) {
    return Bus.of(Integer.toString(row.whole(column, name, 0, Integer.MAX_VALUE)));
  }

  private Bus knownBus(MatrixRow row, int column, String name) {
    Bus bus = busNumber(row, column, name);
    if (!areas.containsKey(bus)) {
      throw row.refuse(
          name + " is " + bus.id() + ", which is no bus; add that bus, or name another");
    }
    return bus;
  }

  private void readBus(MatrixRow row) {
    Bus bus = busNumber(row, 1, "BUS_I");
    if (areas.put(bus, row.whole(7, "BUS_AREA", 0, Integer.MAX_VALUE)) != null) {
      throw row.refuse("two buses have the number " + bus.id() + "; give each its own");
    }
    if (row.whole(2, "BUS_TYPE", 1, ISOLATED) == ISOLATED) {
      isolated.add(bus);
    } else {
      addLoad(row, bus, "load" + bus.id(), row.finite(3, "PD"), Kind.DEMAND);
      addLoad(row, bus, "shunt" + bus.id(), row.finite(5, "GS"), Kind.OTHER);
    }
  }

  private void addLoad(MatrixRow row, Bus bus, String id, double mw, Kind kind) {
    if (mw != 0) {
      resources.add(new Sited(bus, row.locate(() -> Load.builder(id).demandMw(mw).build()), kind));
    }
  }

  /**
   * A dispatchable load is a generator with a negative lowest output, and needs nothing of its own.
   */
  private void readGenerator(MatrixRow row, MatrixRow cost) {
    Bus bus = knownBus(row, 1, "GEN_BUS");
    if (row.finite(8, "GEN_STATUS") > 0 && !isolated.contains(bus)) {
      Generator.Builder generator =
          GeneratorCosts.apply(cost, Generator.builder("gen" + row.number()));
      resources.add(
          new Sited(
              bus,
              row.locate(
                  () ->
                      generator
                          .capacityMw(Math.min(UNLIMITED_MW, row.limit(9, "PMAX")))
                          .minOutputMw(Math.max(-UNLIMITED_MW, row.limit(10, "PMIN")))
                          .build()),
              Kind.OTHER));
    }
  }

  private Optional<Line.Builder> lineInService(MatrixRow row, String kind, int statusColumn) {
    Bus from = knownBus(row, 1, "F_BUS");
    Bus to = knownBus(row, 2, "T_BUS");
    boolean inService =
        row.whole(statusColumn, "BR_STATUS", 0, 1) == 1
            && !isolated.contains(from)
            && !isolated.contains(to)
            && !from.equals(to);
    return inService
        ? Optional.of(row.locate(() -> Line.builder(kind + row.number(), from, to)))
        : Optional.empty();
  }

  private void readBranch(MatrixRow row, double baseMva) {
    lineInService(row, "branch", 11)
        .ifPresent(
            line ->
                branches.add(
                    row.locate(
                        () -> {
                          double rating = row.limit(6, "RATE_A");
                          double tap = row.finite(9, "TAP");
                          line.capacityMw(rating == 0 ? POSITIVE_INFINITY : rating)
                              .reactance(
                                  row.finite(4, "BR_X")
                                      * (tap == 0 ? 1 : tap)
                                      * (Line.BASE_MVA / baseMva))
                              .phaseShiftDegrees(row.finite(10, "SHIFT"));
                          double minAngle = row.width() > 11 ? row.limit(12, "ANGMIN") : 0;
                          double maxAngle = row.width() > 11 ? row.limit(13, "ANGMAX") : 0;
                          if (minAngle != 0 || maxAngle != 0) {
                            line.minAngleDegrees(minAngle <= -360 ? NEGATIVE_INFINITY : minAngle)
                                .maxAngleDegrees(maxAngle >= 360 ? POSITIVE_INFINITY : maxAngle);
                          }
                          return line.build();
                        })));
  }

  private void readDcLine(MatrixRow row) {
    lineInService(row, "dcline", 3)
        .ifPresent(
            builder -> {
              Line line =
                  row.locate(
                      () ->
                          builder
                              .minFlowMw(row.limit(10, "PMIN"))
                              .maxFlowMw(row.limit(11, "PMAX"))
                              .lossShare(row.finite(17, "LOSS1"))
                              .build());
              dcLines.add(line);
              addLoad(
                  row, line.to(), line.id() + "-loss", row.finite(16, "LOSS0"), Kind.DC_LINE_LOSS);
            });
  }
}
