package org.dayahead.market.cli;

import static java.util.stream.Collectors.joining;

import com.google.common.base.Stopwatch;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.Consumer;
import org.dayahead.market.Horizon;
import org.dayahead.market.analysis.Simulation;
import org.dayahead.market.internal.text.Text;

/** Says every few seconds how far a simulation has come, and notes its warnings. */
final class SimulationProgress implements Consumer<Simulation.Step> {
  private final Horizon whole;
  private final PrintWriter out;
  private final Stopwatch clock = Stopwatch.createUnstarted();
  private final Set<String> inputWarnings = new LinkedHashSet<>();
  private int windowsWithWarnings;

  /** The first window also pays for starting up, so the pace is measured from its end. */
  private int timedFromSlot;

  private Duration shown = Duration.ZERO;

  SimulationProgress(Horizon whole, PrintWriter out) {
    this.whole = whole;
    this.out = out;
  }

  @Override
  public void accept(Simulation.Step step) {
    if (!clock.isRunning()) {
      clock.start();
      timedFromSlot = step.state().slots();
      if (step.firstSlot() > 0) {
        out.println(
            "Resumed at slot " + step.firstSlot() + "; the slots before it are an earlier run's.");
      }
    }
    inputWarnings.addAll(step.clearing().market().warnings());
    windowsWithWarnings += inputWarnings.containsAll(step.clearing().warnings()) ? 0 : 1;
    Duration elapsed = clock.elapsed();
    if (elapsed.minus(shown).compareTo(SolveOptions.QUIET_TIME) >= 0) {
      shown = elapsed;
      int done = step.state().slots();
      out.println(
          done
              + " of "
              + whole.slots()
              + " slots"
              + whole.startOf(done - 1).map(time -> ", up to " + time.toLocalDate()).orElse("")
              + ", cost "
              + Text.amount(step.state().socialCost())
              + ", about "
              + elapsed
                  .multipliedBy(whole.slots() - done)
                  .dividedBy(Math.max(1, done - timedFromSlot))
                  .toSeconds()
              + " s left");
    }
  }

  String describeWarnings() {
    return inputWarnings.stream().map(warning -> "\nWarning: " + warning).collect(joining())
        + (windowsWithWarnings == 0
            ? ""
            : "\nThe report lists the warnings of "
                + Text.count(windowsWithWarnings, "window")
                + ".");
  }
}
