package org.dayahead.market.internal.engine;

import com.google.common.collect.ImmutableMap;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.dayahead.market.AggregatorResult;
import org.dayahead.market.Clearing;
import org.dayahead.market.ClearingEngine;
import org.dayahead.market.ClearingOptions;
import org.dayahead.market.Market;
import org.dayahead.market.PriceRule;
import org.dayahead.market.SolverException;
import org.dayahead.market.internal.model.Units;
import org.dayahead.market.internal.program.Run;
import org.dayahead.market.internal.program.Tolerances;
import org.dayahead.market.internal.result.ClearedMarket;
import org.dayahead.market.internal.result.Largest;
import org.dayahead.market.internal.result.PhysicalChecks;
import org.dayahead.market.internal.result.Warnings;
import org.dayahead.market.internal.text.Text;
import org.slf4j.LoggerFactory;

/** The pipeline from a market to its checked result. */
public final class Engine implements ClearingEngine {
  /** Called by {@link java.util.ServiceLoader}. */
  public Engine() {}

  @Override
  public Clearing clear(Market market, ClearingOptions options) {
    Run run = new Run(options);
    try (MarketSolve solve =
        MarketSolve.of(market, options.priceRule() != PriceRule.AS_SOLVED, run)) {
      double lowerBound = solve.lowerBound();
      Allocation allocation = solve.allocation();
      Pricing pricing = Pricing.of(solve, options.priceRule());
      if (allocation.overlaps() > 0) {
        try {
          allocation = solve.avoidOverlaps(allocation);
        } catch (SolverException failure) {
          LoggerFactory.getLogger(Engine.class)
              .debug("The tie-break failed, so the overlaps stay", failure);
        }
      }
      ClearedMarket result = assemble(market, options, solve.units(), allocation, pricing);
      check(result, lowerBound, run);
      run.reportRound((result.socialCost() - lowerBound) / costScale(result));
      return result.withDuration(run.elapsed());
    }
  }

  private static ClearedMarket assemble(
      Market market, ClearingOptions options, Units units, Allocation allocation, Pricing pricing) {
    List<String> warnings = new ArrayList<>(market.warnings());
    warnings.addAll(Warnings.ofUnreachedBuses(market, pricing.prices().keySet()));
    warnings.addAll(pricing.warnings());
    warnings.addAll(
        Warnings.ofLines(market, allocation.flowsMw(), allocation.counterflowsMw(), units));
    ImmutableMap.Builder<String, AggregatorResult> results = ImmutableMap.builder();
    for (Commitment commitment : allocation.commitments()) {
      results.put(
          commitment.aggregator().id(), commitment.settle(market.horizon(), pricing.prices()));
      warnings.addAll(Warnings.ofOverlaps(commitment.aggregator(), commitment.scenarios()));
    }
    return new ClearedMarket(
        market,
        options,
        units,
        pricing.prices(),
        allocation.flowsMw(),
        allocation.counterflowsMw(),
        pricing.limitValues(),
        results.buildOrThrow(),
        List.copyOf(warnings),
        Duration.ZERO,
        (buses, slots) -> PriceSet.ranges(market, options, buses, slots));
  }

  /**
   * The master's duals were checked against its optimum, so meeting that bound closes the duality
   * gap.
   */
  private static void check(ClearedMarket result, double lowerBound, Run run) {
    for (Largest residual : PhysicalChecks.of(result, run)) {
      if (!residual.passed()) {
        throw rejected(
            residual.name()
                + " is off by "
                + Text.number(residual.value(), 3)
                + " MW at "
                + residual.where());
      }
    }
    if (!(Math.abs(result.socialCost() - lowerBound) <= Tolerances.ACCEPTED * costScale(result))) {
      throw rejected(
          "the social cost "
              + Text.number(result.socialCost())
              + " misses its bound "
              + Text.number(lowerBound));
    }
  }

  private static double costScale(ClearedMarket result) {
    return Math.max(
        result.units().money(),
        result.aggregators().stream().mapToDouble(each -> Math.abs(each.cost())).sum());
  }

  private static SolverException rejected(String fault) {
    return new SolverException(
        "The solver's answer failed its check: "
            + fault
            + "; try another solver or method, and look for numbers of very different sizes in the market");
  }
}
