package org.dayahead.market.benchmark;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.dayahead.market.ClearingOptions;
import org.dayahead.market.internal.pipeline.SingleProgram;
import org.dayahead.market.ortools.internal.Highs;

/**
 * HiGHS on the whole market as one linear program, by the faster of its two methods.
 *
 * @param socialCost empty if both methods reached the cap, which the time then is
 */
public record Baseline(OptionalDouble socialCost, double seconds) {
  /** Solves a program by each method, the second for no longer than the first took. */
  public static Baseline of(SingleProgram program, Duration cap) {
    ClearingOptions.defaults().solver().load();
    Baseline best = new Baseline(OptionalDouble.empty(), cap.toNanos() / 1e9);
    for (Highs.Method method : List.of(Highs.Method.IPM, Highs.Method.SIMPLEX)) {
      Optional<Highs.Timing> timing =
          Highs.solve(
              program.linear(), method, Duration.ofMillis((long) (1000 * best.seconds()) + 100));
      if (timing.isPresent()
          && (best.socialCost().isEmpty() || timing.get().seconds() < best.seconds())) {
        best =
            new Baseline(
                OptionalDouble.of(timing.get().objective() * program.units().money()),
                timing.get().seconds());
      }
    }
    return best;
  }

  /** Returns whether a cost is not this one within 1e-6. */
  public boolean contradicts(double cost) {
    return socialCost.isPresent()
        && !(Math.abs(socialCost.getAsDouble() - cost) <= 1e-6 * Math.max(1, Math.abs(cost)));
  }
}
