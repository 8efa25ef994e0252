package org.dayahead.market.io.internal.matpower;

import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;

/** The constants that MATPOWER's index functions return, in their order. */
final class NamedColumns {
  private static final Map<String, Map<String, Integer>> BY_FUNCTION =
      ImmutableMap.of(
          "idx_bus",
              numbered(
                  "PQ PV REF NONE BUS_I=1 BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN LAM_P LAM_Q MU_VMAX MU_VMIN"),
          "idx_brch",
              numbered(
                  "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS PF=14 QF PT QT MU_SF MU_ST ANGMIN=12 ANGMAX MU_ANGMIN=20 MU_ANGMAX"),
          "idx_gen",
              numbered(
                  "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN MU_PMAX=22 MU_PMIN MU_QMAX MU_QMIN PC1=11 PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF"),
          "idx_cost", numbered("PW_LINEAR POLYNOMIAL MODEL=1 STARTUP SHUTDOWN NCOST COST"));

  private NamedColumns() {}

  /** Each name has the number after the one before, unless it gives its own. */
  private static Map<String, Integer> numbered(String names) {
    Map<String, Integer> numbers = new LinkedHashMap<>();
    int number = 0;
    for (String name : Splitter.on(' ').split(names)) {
      int sign = name.indexOf('=');
      number = sign < 0 ? number + 1 : Integer.parseInt(name.substring(sign + 1));
      numbers.put(sign < 0 ? name : name.substring(0, sign), number);
    }
    return numbers;
  }

  /** Returns what a function returns, or nothing if it is not one of them. */
  static List<Integer> returnedBy(String function) {
    return List.copyOf(BY_FUNCTION.getOrDefault(function, Map.of()).values());
  }

  /** Passes on every constant, as {@code define_constants} sets them. */
  static void forEach(BiConsumer<String, Integer> constant) {
    BY_FUNCTION.values().forEach(constants -> constants.forEach(constant));
  }
}
