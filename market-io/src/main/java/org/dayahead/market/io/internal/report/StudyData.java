package org.dayahead.market.io.internal.report;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.dayahead.market.Aggregator;
import org.dayahead.market.ClearingException;
import org.dayahead.market.InvalidMarketException;
import org.dayahead.market.analysis.BatteryEquilibrium;
import org.dayahead.market.analysis.BatteryStudy;
import org.dayahead.market.analysis.MeritOrder;

/** What the report shows of one battery study. */
public final class StudyData {
  private StudyData() {}

  public static Object of(
      String name,
      boolean isVariant,
      BatteryStudy study,
      List<MeritOrder.PriceOfUncertainty> pricesOfUncertainty) {
    List<Aggregator> aggregators = study.market().aggregators();
    return new Data()
        .put("name", name)
        .put("isVariant", isVariant)
        .put("currency", study.market().currency())
        .put("best", indexOf(study, study.bestLevel()))
        .put(
            "aggregators",
            aggregators.stream()
                .map(
                    aggregator ->
                        new Data()
                            .put("id", aggregator.id())
                            .put("best", indexOf(study, study.bestLevel(aggregator)))
                            .build())
                .toList())
        .put("sizes", isVariant ? null : sizes(study))
        .put("levels", study.levels().stream().map(level -> level(study, level)).toList())
        .put(
            "moves",
            study.moves().stream()
                .map(
                    move ->
                        new Data()
                            .put("id", move.aggregator().id())
                            .put("from", move.from())
                            .put("to", move.to())
                            .put("gain", move.gain())
                            .build())
                .toList())
        .put(
            "uncertainty",
            pricesOfUncertainty.stream()
                .map(
                    each ->
                        new Data()
                            .put("id", each.aggregator().id())
                            .put("profit", each.profit())
                            .put("certainProfit", each.certainProfit())
                            .build())
                .toList())
        .build();
  }

  /** Returns the exact equilibrium, or why there is none. */
  private static Object sizes(BatteryStudy study) {
    try {
      BatteryEquilibrium equilibrium = study.equilibrium();
      return new Data()
          .put("totalCost", equilibrium.clearing().socialCost())
          .put("levels", study.market().aggregators().stream().map(equilibrium::level).toList())
          .build();
    } catch (InvalidMarketException | ClearingException failure) {
      return new Data().put("failure", failure.getMessage()).build();
    }
  }

  private static int indexOf(BatteryStudy study, Optional<BatteryStudy.Level> level) {
    return level.map(study.levels()::indexOf).orElse(-1);
  }

  private static Object level(BatteryStudy study, BatteryStudy.Level level) {
    return new Data()
        .put("level", level.parameter())
        .put("batteryCost", level.batteryCost())
        .put("batteryCosts", study.market().aggregators().stream().map(level::batteryCost).toList())
        .put("equilibrium", study.isEquilibrium(level).orElse(null))
        .put(
            "failure",
            level
                .failure()
                .map(failure -> Objects.toString(failure.getMessage(), failure.toString()))
                .orElse(null))
        .put("clearing", level.clearing().map(ClearingData::of).orElse(null))
        .build();
  }
}
