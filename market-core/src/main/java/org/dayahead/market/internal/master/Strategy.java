package org.dayahead.market.internal.master;

import java.util.function.Predicate;
import org.dayahead.market.ClearingMethod;
import org.dayahead.market.internal.model.CompiledAggregator;
import org.dayahead.market.internal.network.Injections;
import org.dayahead.market.internal.program.Program;

/** Chooses how each aggregator enters the master program. */
public interface Strategy {
  Position place(CompiledAggregator compiled, Program program, Injections injections);

  /**
   * Chooses by a method, using only models whose optimum is a vertex of the whole market's program.
   */
  static Strategy exact(ClearingMethod method) {
    return (compiled, program, injections) -> {
      if (compiled.hasContinuousSet()) {
        return new SetPosition(compiled, program, injections);
      }
      if (DirectPosition.suits(compiled)) {
        return new DirectPosition(compiled, program, injections, 1);
      }
      if (compiled.scenarios().size() == 1 || compiled.aggregator().risk().level() == 0) {
        return new MeanPosition(compiled, program, injections, compiled.probabilities());
      }
      return new TailPosition(compiled, program, injections, method != ClearingMethod.SINGLE_LP);
    };
  }

  /** Chooses by a method, using cutting planes where they pay. */
  static Strategy fastest(ClearingMethod method) {
    return (compiled, program, injections) ->
        CutPosition.suits(compiled, method)
            ? new CutPosition(compiled, program, injections)
            : exact(method).place(compiled, program, injections);
  }

  /** Is {@link #exact} with a sample of the scenarios for some aggregators. */
  static Strategy sampled(ClearingMethod method, Predicate<CompiledAggregator> isSampled) {
    return (compiled, program, injections) ->
        isSampled.test(compiled)
            ? new MeanPosition(compiled, program, injections, Sample.weights(compiled))
            : exact(method).place(compiled, program, injections);
  }

  /** Drops all costs, and lets each aggregator that no bus can stand in for miss its schedule. */
  static Strategy elastic() {
    return (compiled, program, injections) ->
        DirectPosition.suits(compiled)
            ? new DirectPosition(compiled, program, injections, 0)
            : new ElasticPosition(compiled, program, injections);
  }
}
