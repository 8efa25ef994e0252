package org.dayahead.market.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.assertj.core.data.Offset;
import org.dayahead.market.Bus;
import org.dayahead.market.Clearing;
import org.dayahead.market.Imbalance;
import org.dayahead.market.InfeasibleMarketException;
import org.dayahead.market.Market;
import org.dayahead.market.Offer;
import org.dayahead.market.analysis.Audit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ResultFileTest {
  private static final Offset<Double> CLOSE = within(1e-6);
  @TempDir Path folder;

  private static Market market(String name) throws IOException {
    return CaseFormat.standard().read(TestFiles.RESOURCES.resolve("cases/" + name + ".json"));
  }

  private ResultFile stored(ResultFile result) throws IOException {
    result.write(folder.resolve("result.json"));
    return ResultFile.read(folder.resolve("result.json"));
  }

  @Test
  void gettersGiveWhatWasWritten() throws IOException {
    Clearing clearing = market("tiny/loop-flow").clear();
    ResultFile file =
        stored(
            ResultFile.of(clearing)
                .withAudit(Audit.of(clearing))
                .withPriceRanges(clearing.priceRanges()));
    assertThat(file.congestionRent().orElseThrow()).isCloseTo(4800, CLOSE);
    assertThat(file.limitValuesPerMwh().get("a-c").get(0)).isCloseTo(60, CLOSE);
    assertThat(file.aggregators().get("town").number("profit").orElseThrow())
        .isCloseTo(-7500, CLOSE);
    assertThat(file.carriers().get("generator").number("energyMwh").orElseThrow())
        .isCloseTo(150, CLOSE);
    assertThat(file.priceRanges().get(Bus.of("c")).get(0).highest()).isCloseTo(50, CLOSE);
    assertThat(file.audit()).isPresent();
    assertThat(file.backtest()).isEmpty();
  }

  @Test
  void anInfeasibleResultGivesItsImbalances() throws IOException {
    InfeasibleMarketException failure =
        org.assertj.core.api.Assertions.catchThrowableOfType(
            InfeasibleMarketException.class, market("tiny/short-in-one-scenario")::clear);
    assertThat(stored(ResultFile.of(failure)).imbalances())
        .containsExactly(Imbalance.inScenario("village", 1, 0, 15));
  }

  @Test
  void twoRunsAreEqualUnlessMoreThanTheirTimeDiffers() throws IOException {
    Market market = market("orders/merit-order");
    ResultFile first = stored(ResultFile.of(market.clear()));
    assertThat(first)
        .isEqualTo(ResultFile.of(market.clear()))
        .hasSameHashCodeAs(ResultFile.of(market.clear()));
    ResultFile second =
        ResultFile.of(
            market.toBuilder()
                .add(Bus.of("a"), Offer.builder("free").quantityMw(1).pricePerMwh(0).build())
                .clear());
    assertThat(first).isNotEqualTo(second);
    assertThat(first.comparedWith(second).differences())
        .filteredOn(difference -> difference.path().equals(List.of("welfare")))
        .singleElement()
        .satisfies(
            difference -> assertThat(difference.change().orElseThrow()).isCloseTo(30, CLOSE));
  }
}
