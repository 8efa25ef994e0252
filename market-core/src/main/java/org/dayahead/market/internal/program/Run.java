package org.dayahead.market.internal.program;

import com.google.common.base.Suppliers;
import com.google.common.base.Throwables;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import com.google.common.util.concurrent.Uninterruptibles;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.dayahead.market.ClearingInterruptedException;
import org.dayahead.market.ClearingOptions;
import org.dayahead.market.ClearingProgress;
import org.dayahead.market.ClearingTimeoutException;
import org.dayahead.market.internal.text.Text;
import org.dayahead.market.solver.Solver;

/** One clearing or analysis: its solver, its clock, its threads and its cancellation. */
public final class Run {
  private static final ExecutorService HELPERS =
      Executors.newCachedThreadPool(
          new ThreadFactoryBuilder().setDaemon(true).setNameFormat("dayahead-%d").build());

  private final ClearingOptions options;
  private final Supplier<Solver> solver;
  private final Thread caller = Thread.currentThread();
  private final long startNanos;
  private final long limitNanos;
  private volatile boolean interrupted;
  private int rounds;

  private record Progress(int round, double gap, Duration elapsed) implements ClearingProgress {}

  /** Loads the solver, then starts the clock. The calling thread's interruption cancels the run. */
  public Run(ClearingOptions options) {
    this(options, Suppliers.ofInstance(loaded(options.solver())));
  }

  /** Returns a run that only builds programs, and so needs no solver. */
  public static Run withoutSolving() {
    return new Run(ClearingOptions.defaults(), ClearingOptions.defaults()::solver);
  }

  private static Solver loaded(Solver solver) {
    solver.load();
    return solver;
  }

  private Run(ClearingOptions options, Supplier<Solver> solver) {
    this.options = options;
    this.solver = solver;
    this.limitNanos = options.timeLimit().map(TimeUnit.NANOSECONDS::convert).orElse(Long.MAX_VALUE);
    this.startNanos = System.nanoTime();
  }

  public ClearingOptions options() {
    return options;
  }

  public Solver solver() {
    return solver.get();
  }

  public Duration elapsed() {
    return Duration.ofNanos(System.nanoTime() - startNanos);
  }

  boolean shouldStop() {
    return interrupted || caller.isInterrupted() || System.nanoTime() - startNanos > limitNanos;
  }

  /** Throws if the run was interrupted or its time is up. */
  public void checkStop() {
    if (interrupted || caller.isInterrupted()) {
      throw new ClearingInterruptedException("The clearing was interrupted");
    }
    if (shouldStop()) {
      throw new ClearingTimeoutException(
          "The clearing reached its time limit of "
              + Text.number(limitNanos / 1e9)
              + " s; raise the limit, or use fewer scenarios");
    }
  }

  /** Tells the listener that a round has ended. */
  public void reportRound(double gap) {
    options.progressListener().accept(new Progress(++rounds, Math.max(0, gap), elapsed()));
  }

  /** Maps each item, on this run's threads, and returns the results in order. */
  public <T, R> List<R> mapInParallel(List<T> items, Function<T, R> function) {
    List<R> results = new ArrayList<>(Collections.<R>nCopies(items.size(), null));
    inParallel(
        IntStream.range(0, items.size())
            .<Runnable>mapToObj(index -> () -> results.set(index, function.apply(items.get(index))))
            .toList());
    return results;
  }

  /**
   * Runs independent tasks. Of several failures the first task's is thrown, so that timing does not
   * decide.
   */
  public void inParallel(List<Runnable> tasks) {
    AtomicInteger next = new AtomicInteger();
    NavigableMap<Integer, Throwable> failures =
        Collections.synchronizedNavigableMap(new TreeMap<>());
    int workers = Math.max(1, Math.min(options.threads(), tasks.size()));
    CountDownLatch done = new CountDownLatch(workers);
    Runnable worker =
        () -> {
          for (int task = next.getAndIncrement();
              task < tasks.size();
              task = next.getAndIncrement()) {
            try {
              checkStop();
              tasks.get(task).run();
            } catch (Throwable failure) {
              next.set(tasks.size());
              failures.put(task, failure);
            }
          }
          done.countDown();
        };
    for (int helper = 1; helper < workers; helper++) {
      HELPERS.execute(worker);
    }
    worker.run();
    awaitHelpers(done);
    if (!failures.isEmpty()) {
      Throwable first = failures.firstEntry().getValue();
      Throwables.throwIfUnchecked(first);
      throw new IllegalStateException(first);
    }
  }

  /**
   * Waits even when interrupted, since the helpers use native memory that the caller is about to
   * free.
   */
  private void awaitHelpers(CountDownLatch done) {
    try {
      done.await();
    } catch (InterruptedException e) {
      interrupted = true;
      Uninterruptibles.awaitUninterruptibly(done);
      Thread.currentThread().interrupt();
    }
  }
}
