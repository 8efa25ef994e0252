package org.dayahead.market.ortools;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.dayahead.market.ortools.Markets.A;
import static org.dayahead.market.ortools.Markets.CLOSE;
import static org.dayahead.market.ortools.Markets.at;
import static org.dayahead.market.ortools.Markets.hours;
import static org.dayahead.market.ortools.Markets.load;
import static org.dayahead.market.ortools.Markets.supplier;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import org.dayahead.market.ClearingInterruptedException;
import org.dayahead.market.InfeasibleMarketException;
import org.dayahead.market.InvalidMarketException;
import org.dayahead.market.Market;
import org.dayahead.market.analysis.Sweep;
import org.junit.jupiter.api.Test;

class SweepTest {
  private static Market withLoad(double mw) {
    return hours(1, supplier(A), at(A, load(mw))).build();
  }

  @Test
  void keepsTheOrderAndThePointsThatDidNotFail() {
    List<Integer> progress = new ArrayList<>();
    List<Sweep.Point<Double>> points =
        Sweep.builder()
            .onProgress((done, total) -> progress.add(10 * done + total))
            .build()
            .run(List.of(150.0, 250.0, Double.NaN, 50.0), SweepTest::withLoad);
    assertThat(points.get(0).clearing().orElseThrow().socialCost()).isCloseTo(2500, CLOSE);
    assertThat(points.get(1).failure()).containsInstanceOf(InfeasibleMarketException.class);
    assertThat(points.get(2).failure()).containsInstanceOf(InvalidMarketException.class);
    assertThat(points.get(3).clearing().orElseThrow().socialCost()).isCloseTo(500, CLOSE);
    assertThat(progress).containsExactly(14, 24, 34, 44);
  }

  @Test
  void runsOnTheCallersExecutorAndCancellingKeepsWhatIsDone() {
    List<Runnable> queue = new ArrayList<>();
    Sweep.Running<Double> running =
        Sweep.builder()
            .executor(queue::add)
            .build()
            .start(List.of(10.0, 20.0), SweepTest::withLoad);
    queue.get(0).run();
    running.cancel();
    assertThat(running.await().get(0).clearing()).isPresent();
    assertThat(running.await().get(1).failure())
        .containsInstanceOf(ClearingInterruptedException.class);
  }

  @Test
  void anInterruptCancelsAndARejectionFailsThePoint() {
    Thread.currentThread().interrupt();
    assertThatThrownBy(
            () ->
                Sweep.builder().executor(task -> {}).build().run(List.of(1.0), SweepTest::withLoad))
        .isInstanceOf(ClearingInterruptedException.class);
    assertThat(Thread.interrupted()).isTrue();
    ExecutorService closed = Executors.newSingleThreadExecutor();
    closed.shutdown();
    assertThat(
            Sweep.builder()
                .executor(closed)
                .build()
                .run(List.of(1.0), SweepTest::withLoad)
                .get(0)
                .failure())
        .containsInstanceOf(RejectedExecutionException.class);
  }
}
