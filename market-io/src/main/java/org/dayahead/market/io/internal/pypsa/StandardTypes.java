package org.dayahead.market.io.internal.pypsa;

import com.google.common.collect.ImmutableMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;

/**
 * The types of line and transformer: a folder's own, and the standard ones that it leaves out. The
 * figures of those are the PyPSA and pandapower contributors'.
 */
final class StandardTypes {
  /** A line's resistance and reactance, in ohms for each km. */
  record Conductor(double resistance, double reactance) {}

  /**
   * A transformer.
   *
   * @param reactance per unit of its rating
   */
  record Transformer(
      double ratingMva,
      double reactance,
      double shiftDegrees,
      double neutralTap,
      double tapStepPercent) {}

  private static final ImmutableMap<String, Conductor> CONDUCTORS =
      ImmutableMap.<String, Conductor>builder()
          .put("149-AL1/24-ST1A 10.0", new Conductor(0.194, 0.315))
          .put("149-AL1/24-ST1A 20.0", new Conductor(0.194, 0.337))
          .put("149-AL1/24-ST1A 110.0", new Conductor(0.194, 0.41))
          .put("15-AL1/3-ST1A 0.4", new Conductor(1.8769, 0.35))
          .put("184-AL1/30-ST1A 20.0", new Conductor(0.1571, 0.33))
          .put("184-AL1/30-ST1A 110.0", new Conductor(0.1571, 0.4))
          .put("24-AL1/4-ST1A 0.4", new Conductor(1.2012, 0.335))
          .put("243-AL1/39-ST1A 20.0", new Conductor(0.1188, 0.32))
          .put("243-AL1/39-ST1A 110.0", new Conductor(0.1188, 0.39))
          .put("305-AL1/39-ST1A 110.0", new Conductor(0.0949, 0.38))
          .put("48-AL1/8-ST1A 0.4", new Conductor(0.5939, 0.3))
          .put("48-AL1/8-ST1A 10.0", new Conductor(0.5939, 0.35))
          .put("48-AL1/8-ST1A 20.0", new Conductor(0.5939, 0.372))
          .put("490-AL1/64-ST1A 220.0", new Conductor(0.059, 0.285))
          .put("490-AL1/64-ST1A 380.0", new Conductor(0.059, 0.253))
          .put("94-AL1/15-ST1A 0.4", new Conductor(0.306, 0.29))
          .put("94-AL1/15-ST1A 10.0", new Conductor(0.306, 0.33))
          .put("94-AL1/15-ST1A 20.0", new Conductor(0.306, 0.35))
          .put("N2XS(FL)2Y 1x120 RM/35 64/110 kV", new Conductor(0.153, 0.166))
          .put("N2XS(FL)2Y 1x185 RM/35 64/110 kV", new Conductor(0.099, 0.156))
          .put("N2XS(FL)2Y 1x240 RM/35 64/110 kV", new Conductor(0.075, 0.149))
          .put("N2XS(FL)2Y 1x300 RM/35 64/110 kV", new Conductor(0.06, 0.144))
          .put("NA2XS2Y 1x95 RM/25 12/20 kV", new Conductor(0.313, 0.132))
          .put("NA2XS2Y 1x185 RM/25 12/20 kV", new Conductor(0.161, 0.117))
          .put("NA2XS2Y 1x240 RM/25 12/20 kV", new Conductor(0.122, 0.112))
          .put("NAYY 4x50 SE", new Conductor(0.642, 0.083))
          .put("NAYY 4x120 SE", new Conductor(0.225, 0.08))
          .put("NAYY 4x150 SE", new Conductor(0.208, 0.08))
          .put("Al/St 240/40 2-bundle 220.0", new Conductor(0.06, 0.301))
          .put("Al/St 240/40 3-bundle 300.0", new Conductor(0.04, 0.265))
          .put("Al/St 240/40 4-bundle 380.0", new Conductor(0.03, 0.246))
          .put("Al/St 490/64 4-bundle 380.0", new Conductor(0.015, 0.16))
          .put("Al/St 560/50 4-bundle 750.0", new Conductor(0.013, 0.276))
          .put("HTLS 4-bundle 380.0", new Conductor(0.02, 0.26))
          .put("HVDC XLPE 1000", new Conductor(0.0022, 0.000001))
          .put("HVDC Oil filled 1400", new Conductor(0.00264, 0.000001))
          .buildOrThrow();

  private final Map<String, Conductor> conductors = new LinkedHashMap<>(CONDUCTORS);
  private final Map<String, Transformer> transformers =
      new TreeMap<>(
          Map.of(
              "160 MVA 380/110 kV", new Transformer(160, reactance(12.2, 0.25), 0, 0, 1.5),
              "100 MVA 220/110 kV", new Transformer(100, reactance(12, 0.26), 0, 0, 1.5)));

  StandardTypes(Folder folder) {
    folder
        .components("line_types")
        .forEach(
            type ->
                conductors.put(
                    type.name(),
                    new Conductor(type.number("r_per_length", 0), type.number("x_per_length", 0))));
    folder
        .components("transformer_types")
        .forEach(
            type ->
                transformers.put(
                    type.name(),
                    new Transformer(
                        type.number("s_nom", 0),
                        reactance(type.number("vsc", 0), type.number("vscr", 0)),
                        type.number("phase_shift", 0),
                        type.number("tap_neutral", 0),
                        type.number("tap_step", 0))));
  }

  private static double reactance(double shortCircuitPercent, double realPartPercent) {
    return Math.sqrt(shortCircuitPercent * shortCircuitPercent - realPartPercent * realPartPercent)
        / 100;
  }

  Conductor ofLine(Component line) {
    return find(conductors, line, "line_types.csv");
  }

  Transformer ofTransformer(Component transformer) {
    return find(transformers, transformer, "transformer_types.csv");
  }

  private static <T> T find(Map<String, T> types, Component branch, String file) {
    T type = types.get(branch.text("type"));
    if (type == null) {
      throw branch.refuse(
          "type",
          "'"
              + branch.text("type")
              + "' is unknown; add it to "
              + file
              + ", or give x in its place");
    }
    return type;
  }
}
