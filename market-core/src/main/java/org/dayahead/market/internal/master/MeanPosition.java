package org.dayahead.market.internal.master;

import org.dayahead.market.internal.model.CompiledAggregator;
import org.dayahead.market.internal.network.Injections;
import org.dayahead.market.internal.program.Program;

/** The expected cost, with every scenario written out. */
final class MeanPosition extends Position {
  /** Below this weight a scenario's costs are too near the solver's tolerance to be minimised. */
  private static final double LEAST_TRUSTED_WEIGHT = 1e-4;

  private final double[] weights;

  /** Writes out the scenarios with these weights, and leaves out any whose weight is NaN. */
  MeanPosition(
      CompiledAggregator compiled, Program program, Injections injections, double[] weights) {
    super(compiled, program);
    this.weights = weights;
    addSchedule(injections);
    for (int scenario = 0; scenario < weights.length; scenario++) {
      if (!Double.isNaN(weights[scenario])) {
        embedDelivering(scenario, weights[scenario]);
      }
    }
  }

  @Override
  public boolean minimises(int scenario) {
    return weights[scenario] >= LEAST_TRUSTED_WEIGHT;
  }

  @Override
  public void include(int scenario) {}
}
