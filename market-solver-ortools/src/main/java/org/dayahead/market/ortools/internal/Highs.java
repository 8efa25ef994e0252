package org.dayahead.market.ortools.internal;

import com.google.ortools.linearsolver.MPModelRequest;
import com.google.ortools.linearsolver.MPSolutionResponse;
import com.google.ortools.linearsolver.MPSolver;
import com.google.ortools.linearsolver.MPSolverResponseStatus;
import java.time.Duration;
import java.util.Locale;
import java.util.Optional;
import org.dayahead.market.SolverException;
import org.dayahead.market.solver.LinearProgram;

/**
 * The HiGHS inside OR-Tools. It returns row activities where duals should be, so only its objective
 * is read.
 */
public final class Highs {
  /** HiGHS's methods for linear programs. */
  public enum Method {
    SIMPLEX,
    IPM
  }

  /** The minimum and the time that the solve took. */
  public record Timing(double objective, double seconds) {}

  private Highs() {}

  /** Solves a program from scratch, and returns nothing if the time cap came first. */
  public static Optional<Timing> solve(LinearProgram program, Method method, Duration cap) {
    MPModelRequest request =
        MPModelRequest.newBuilder()
            .setModel(Protos.of(program))
            .setSolverType(MPModelRequest.SolverType.HIGHS_LINEAR_PROGRAMMING)
            .setSolverTimeLimitSeconds(cap.toNanos() / 1e9)
            .setSolverSpecificParameters(
                "output_flag=false\nsolver=" + method.name().toLowerCase(Locale.ROOT))
            .build();
    long start = System.nanoTime();
    MPSolutionResponse response = MPSolver.solveWithProto(request);
    double seconds = (System.nanoTime() - start) / 1e9;
    if (response.getStatus() == MPSolverResponseStatus.MPSOLVER_OPTIMAL) {
      return Optional.of(new Timing(response.getObjectiveValue() + program.offset(), seconds));
    }
    if (seconds < 0.9 * cap.toNanos() / 1e9) {
      throw new SolverException(
          "HiGHS ended " + response.getStatus() + " " + response.getStatusStr());
    }
    return Optional.empty();
  }
}
