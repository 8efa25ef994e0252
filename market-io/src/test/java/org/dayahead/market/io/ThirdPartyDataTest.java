package org.dayahead.market.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.Splitter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.function.IntFunction;
import org.dayahead.market.Clearing;
import org.dayahead.market.ClearingOptions;
import org.dayahead.market.Horizon;
import org.dayahead.market.InfeasibleMarketException;
import org.dayahead.market.Market;
import org.dayahead.market.PricingScheme;
import org.dayahead.market.Series;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ThirdPartyDataTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "real/rts-nodal-10-worst-case",
        "real/rts-areas-30-expected",
        "real/rts-areas-100-worst-case",
        "real/scigrid-germany",
        "large/east30-100-quadratic",
        "large/east30-1000-cvar",
        "large/rts-nodal-100-expected",
        "large/rts-nodal-outages",
        "large/scigrid-outages",
        "east30/east30-100-expected",
        "east30/east30-100-worst-case",
        "east30/east30-1000-expected",
        "east30/east30-1000-worst-case"
      })
  @Tag("long")
  void largeCasesGiveTheirCostAndPassTheAudit(String name) throws IOException {
    Path file = TestFiles.shared("cases/" + name + ".json");
    Clearing clearing = CaseFormat.standard().read(file).clear();
    TestFiles.assertCost(
        clearing.socialCost(), TestFiles.expected(file).required("socialCost").doubleValue());
    TestFiles.assertAudited(clearing);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "3_lmbd",
        "5_pjm",
        "14_ieee",
        "24_ieee_rts",
        "30_ieee",
        "118_ieee",
        "300_ieee",
        "500_goc",
        "1354_pegase"
      })
  void pglibMatchesMatpower(String name) throws IOException {
    assertMatchesMatpower(TestFiles.shared("data/pglib/pglib_opf_case" + name + ".m"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"case33bw", "case141"})
  void feedersThatConvertTheirUnitsMatchMatpower(String name) throws IOException {
    Path file = TestFiles.shared("data/matpower/" + name + ".m");
    TestFiles.assertCost(
        MatpowerCase.read(file).toMarketBuilder().clear().socialCost(),
        TestFiles.expected(file).required("socialCost").doubleValue());
  }

  @ParameterizedTest
  @ValueSource(strings = {"2742_goc", "4601_goc", "8387_pegase", "10000_goc"})
  @Tag("long")
  void largeGridsGiveTheirCostAndPassTheAudit(String name) throws IOException {
    Path file = TestFiles.shared("data/pglib-large/pglib_opf_case" + name + ".m");
    Clearing clearing = MatpowerCase.read(file).toMarketBuilder().clear();
    TestFiles.assertCost(
        clearing.socialCost(), TestFiles.expected(file).required("socialCost").doubleValue());
    TestFiles.assertAudited(clearing);
  }

  @Test
  void aLargeInfeasibleGridIsExplained() throws IOException {
    Market market =
        MatpowerCase.read(TestFiles.shared("data/pglib-large/pglib_opf_case2312_goc__sad.m"))
            .toMarketBuilder()
            .build();
    assertThatThrownBy(market::clear)
        .isInstanceOf(InfeasibleMarketException.class)
        .hasMessageContaining(" MW ");
  }

  @Test
  void rtsGmlcMatchesMatpower() throws IOException {
    assertMatchesMatpower(TestFiles.shared("data/rts-gmlc/RTS_GMLC.m"));
  }

  private static void assertMatchesMatpower(Path file) throws IOException {
    JsonNode expected = TestFiles.expected(file);
    Market market = MatpowerCase.read(file).withoutDcLines().toMarketBuilder().build();
    Clearing clearing = market.clear();
    TestFiles.assertCost(clearing.socialCost(), expected.required("socialCost").doubleValue());
    market
        .buses()
        .forEach(
            bus ->
                assertThat(clearing.price(bus).toArray())
                    .containsExactly(
                        TestFiles.numbers(expected.get("prices").required(bus.id())),
                        within(0.01)));
    TestFiles.assertAudited(clearing);
    assertThat(CaseFormat.standard().parse(CaseFormat.standard().toJson(market))).isEqualTo(market);
  }

  @Test
  void daysOfTheRtsHistoryAreItsRows() throws IOException {
    Path file = TestFiles.shared("data/rts-gmlc/DAY_AHEAD_wind.csv");
    List<String> lines = Files.readAllLines(file);
    List<Series> days =
        CsvSeries.from(file)
            .column("317_wind_1")
            .days(List.of(LocalDate.of(2020, 12, 31), LocalDate.of(2020, 3, 8)))
            .scenarios(Horizon.hours(24));
    IntFunction<Series> dayOfYear =
        day ->
            Series.generate(
                24,
                hour ->
                    Double.parseDouble(
                        Splitter.on(',').splitToList(lines.get(1 + 24 * (day - 1) + hour)).get(5)));
    assertThat(days).containsExactly(dayOfYear.apply(366), dayOfYear.apply(68));
  }

  /**
   * The known bounds are on the optimum, so no cost may be below the one, and no proof above the
   * other.
   */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "rts_gmlc/2020-01-27",
        "rts_gmlc/2020-03-05",
        "rts_gmlc/2020-05-05",
        "rts_gmlc/2020-07-06",
        "rts_gmlc/2020-09-20",
        "rts_gmlc/2020-11-25",
        "ca/2014-09-01_reserves_0",
        "ca/2015-03-01_reserves_3",
        "ca/Scenario400_reserves_5",
        "ferc/2015-04-01_hw",
        "ferc/2015-05-01_lw"
      })
  @Tag("long")
  void pglibUcDaysFitTheKnownBoundsAndPassTheAudit(String name) throws IOException {
    JsonNode known = TestFiles.json(TestFiles.shared("data/pglib-uc/expected.json")).required(name);
    Clearing clearing =
        PglibCase.read(TestFiles.shared("data/pglib-uc/" + name + ".json"))
            .clear(ClearingOptions.builder().pricing(PricingScheme.CONVEX_HULL).build());
    assertThat(clearing.socialCost()).isGreaterThanOrEqualTo(known.required("lower").doubleValue());
    assertThat(clearing.lowerBound()).isLessThanOrEqualTo(known.required("upper").doubleValue());
    assertThat(clearing.gap()).isLessThanOrEqualTo(0.01);
    assertThat(clearing.hullGap()).isLessThanOrEqualTo(1e-4);
    TestFiles.assertAudited(clearing);
  }
}
