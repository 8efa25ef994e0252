package org.dayahead.market.ortools;

import com.google.common.util.concurrent.Uninterruptibles;
import com.google.ortools.linearsolver.MPSolver;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.function.BooleanSupplier;

/**
 * Interrupts solves whose callers want them stopped. OR-Tools ignores thread interrupts, and loses
 * an interrupt that comes before the solve, so this one repeats until the solve has ended.
 */
final class Watchdog implements AutoCloseable {
  private static final long PERIOD_MILLIS = 25;
  private static final Set<Watchdog> WATCHED = new HashSet<>();
  private static boolean running;

  private final MPSolver solver;
  private final BooleanSupplier stop;

  private Watchdog(MPSolver solver, BooleanSupplier stop) {
    this.solver = solver;
    this.stop = stop;
  }

  /** Watches a solver until closed. After that it is safe to delete. */
  static Watchdog watch(MPSolver solver, BooleanSupplier stop) {
    Watchdog watchdog = new Watchdog(solver, stop);
    synchronized (WATCHED) {
      WATCHED.add(watchdog);
      if (!running) {
        Thread thread = new Thread(Watchdog::patrol, "dayahead-watchdog");
        thread.setDaemon(true);
        thread.start();
        running = true;
      }
    }
    return watchdog;
  }

  /** Ends when there is nothing to watch, so that no thread outlives the library's use. */
  private static void patrol() {
    boolean busy = true;
    while (busy) {
      Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(PERIOD_MILLIS));
      synchronized (WATCHED) {
        running = false;
        for (Watchdog each : WATCHED) {
          if (each.stop.getAsBoolean()) {
            each.solver.interruptSolve();
          }
        }
        busy = !WATCHED.isEmpty();
        running = busy;
      }
    }
  }

  @Override
  public void close() {
    synchronized (WATCHED) {
      WATCHED.remove(this);
    }
  }
}
