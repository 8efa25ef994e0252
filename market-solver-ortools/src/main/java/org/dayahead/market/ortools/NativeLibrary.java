package org.dayahead.market.ortools;

import static com.google.common.base.Preconditions.checkState;

import com.google.common.base.Throwables;
import com.google.ortools.Loader;
import java.util.concurrent.CompletableFuture;
import org.dayahead.market.SolverException;
import org.dayahead.market.solver.LinearProgram;

/** Loads OR-Tools' native code once, and says what to do where that fails. */
final class NativeLibrary {
  private static volatile boolean loaded;

  private NativeLibrary() {}

  static void load() {
    if (!loaded) {
      loadOnce();
    }
  }

  private static synchronized void loadOnce() {
    if (loaded) {
      return;
    }
    try {
      // An interrupt would abort the unpacking, so that happens on a thread that nobody interrupts.
      CompletableFuture.runAsync(
              Loader::loadNativeLibraries, task -> new Thread(task, "dayahead-loader").start())
          .join();
      // The loader swallows its failures, so only a solve shows that it worked.
      LinearProgram.Builder probe = LinearProgram.builder();
      probe.addRow(1, 2);
      probe.addTerm(probe.addVariable(0, 2, 1), 1);
      try (SimplexSession session = new SimplexSession()) {
        checkState(session.solve(probe.build(), () -> false).isOptimal(), "a trial solve failed");
      }
      loaded = true;
    } catch (LinkageError | RuntimeException failure) {
      throw new SolverException(advice(failure), failure);
    }
  }

  static String advice(Throwable failure) {
    boolean fromProtobuf =
        Throwables.getCausalChain(failure).stream()
            .anyMatch(cause -> cause.toString().contains("protobuf"));
    if (fromProtobuf) {
      return "OR-Tools did not load ("
          + failure
          + "); it needs protobuf-java 4.33.1 or newer, so see that no BOM forces an older one";
    }
    return "OR-Tools' native code did not load on "
        + System.getProperty("os.name")
        + " "
        + System.getProperty("os.arch")
        + " ("
        + failure
        + "); see that java.io.tmpdir ("
        + System.getProperty("java.io.tmpdir")
        + ") exists and allows writing and executing, that this platform's ortools jar is on the class path, and that the system is not Alpine";
  }
}
