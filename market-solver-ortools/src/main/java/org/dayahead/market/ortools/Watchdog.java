package org.dayahead.market.ortools;

import com.google.ortools.linearsolver.MPSolver;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/**
 * Interrupts solves whose callers want them stopped. OR-Tools ignores thread interrupts, and loses
 * an interrupt that comes before the solve, so this one repeats until the solve has ended.
 */
final class Watchdog implements AutoCloseable {
  private static final long PERIOD_NANOS = 25_000_000;
  private static final List<Watchdog> WATCHED = new ArrayList<>();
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
      if (!running) {
        Thread thread = new Thread(Watchdog::patrol, "dayahead-watchdog");
        thread.setDaemon(true);
        thread.start();
        running = true;
      }
      WATCHED.add(watchdog);
    }
    return watchdog;
  }

  /**
   * Ends when there is nothing to watch, so that no thread outlives the library's use. It allocates
   * nothing, and so outlasts a full heap.
   */
  private static void patrol() {
    for (boolean busy = true; busy; ) {
      LockSupport.parkNanos(PERIOD_NANOS);
      synchronized (WATCHED) {
        for (int index = 0; index < WATCHED.size(); index++) {
          WATCHED.get(index).interruptIfWanted();
        }
        busy = !WATCHED.isEmpty();
        running = busy;
      }
    }
  }

  private void interruptIfWanted() {
    try {
      if (stop.getAsBoolean()) {
        solver.interruptSolve();
      }
    } catch (OutOfMemoryError full) {
      // On a full heap even a first native call can fail. The solving thread reports that, and this
      // one retries.
      return;
    }
  }

  @Override
  public void close() {
    synchronized (WATCHED) {
      WATCHED.remove(this);
    }
  }
}
