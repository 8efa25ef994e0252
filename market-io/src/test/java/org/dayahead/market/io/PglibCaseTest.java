package org.dayahead.market.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.dayahead.market.Aggregator;
import org.dayahead.market.Clearing;
import org.dayahead.market.InvalidMarketException;
import org.dayahead.market.Market;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PglibCaseTest {
  private static final String CASE =
      """
      {"time_periods": 3, "demand": [50, 90, 90], "reserves": [0, 5, 0],
       "thermal_generators": {
        "base": {"name": "base", "must_run": 1, "power_output_minimum": 20, "power_output_maximum": 80, "ramp_up_limit": 25, "ramp_down_limit": 60,
          "ramp_startup_limit": 20, "ramp_shutdown_limit": 20, "time_up_minimum": 1, "time_down_minimum": 1,
          "power_output_t0": 40, "unit_on_t0": 1, "time_up_t0": 9, "time_down_t0": 0, "startup": [{"lag": 1, "cost": 999}],
          "piecewise_production": [{"mw": 20, "cost": 300}, {"mw": 50, "cost": 600}, {"mw": 79.99999999, "cost": 899.9999998}]},
        "demand": {"name": "demand", "must_run": 0, "power_output_minimum": 15, "power_output_maximum": 15, "ramp_up_limit": 9, "ramp_down_limit": 9,
          "ramp_startup_limit": 15, "ramp_shutdown_limit": 15, "time_up_minimum": 2, "time_down_minimum": 2,
          "power_output_t0": 0, "unit_on_t0": 0, "time_up_t0": 0, "time_down_t0": 2, "startup": [{"lag": 2, "cost": 70}, {"lag": 4, "cost": 500}],
          "piecewise_production": [{"mw": 15, "cost": 450}]}},
       "renewable_generators": {"wind": {"name": "wind", "power_output_minimum": [1, 0, 0], "power_output_maximum": [10, 10, 10]}}}
      """;

  @TempDir Path folder;

  /**
   * Base and wind could serve the second hour, but not with its reserve. So the block starts then,
   * after three hours off, and must run for two. Base gives 45, so that it can ramp to 65 and the
   * reserve, and then 65 twice.
   */
  @Test
  void everyFieldCounts() throws IOException {
    Path file = Files.writeString(folder.resolve("day.json"), CASE);
    Market market = PglibCase.read(file);
    assertThat(CaseFormat.standard().read(file)).isEqualTo(market);
    assertThat(market.aggregators())
        .extracting(Aggregator::id)
        .containsExactly("base", "demand", "wind", "demand_");
    Clearing clearing = market.clear();
    TestFiles.assertCost(clearing.socialCost(), 3 * 100 + 10 * (45 + 65 + 65) + 70 + 2 * 450);
    TestFiles.assertAudited(clearing);
    CsvTables.standard().write(clearing, folder);
    assertThat(Files.readAllLines(folder.resolve("commitment.csv")))
        .contains("1,\"demand\",\"demand\",1,1", "2,\"demand\",\"demand\",1,0");
    assertThat(folder.resolve("uplift.csv")).exists();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      "cost": 600           | "cost": 800           | not convex at 50 MW
      79.99999999           | 70                    | to its maximum of 80
      [50, 90, 90]          | [50, 90]              | has 2 values but the horizon has 3
      "must_run": 1         | "must_run": 2         | a whole number from 0 to 1
      "ramp_up_limit": 25,  | "ramp_up": 25,        | ramp_up_limit
      "lag": 4              | "lag": 1              | rising in both
      "power_output_t0": 0, | "power_output_t0": 5, | off before the horizon
      """)
  void aFaultIsRefusedAtItsLine(String right, String wrong, String message) {
    assertThatThrownBy(() -> CaseFormat.standard().parse(CASE.replace(right, wrong)))
        .isInstanceOf(InvalidMarketException.class)
        .hasMessageContainingAll(message, ", line ");
  }
}
