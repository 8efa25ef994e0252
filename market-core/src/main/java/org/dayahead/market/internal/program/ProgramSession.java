package org.dayahead.market.internal.program;

import java.util.Optional;
import org.dayahead.market.SolverException;
import org.dayahead.market.solver.LinearProgram;
import org.dayahead.market.solver.SolverResult;
import org.jspecify.annotations.Nullable;

/**
 * Solves programs, squares included, and returns only a checked optimum, "infeasible" or
 * "unbounded".
 */
public final class ProgramSession implements AutoCloseable {
  private final Run run;
  private final SquareApproximation approximation = new SquareApproximation();
  private @Nullable StoppableSession session;
  private double @Nullable [] guessedDuals;

  public ProgramSession(Run run) {
    this.run = run;
  }

  /** Starts the next solve from guessed duals. A bad guess costs only time. */
  public void startFrom(double[] duals) {
    guessedDuals = duals;
  }

  public Solved solve(Program program) {
    LinearProgram linear = program.linear().build();
    if (program.squares().isEmpty()) {
      return solve(linear);
    }

    while (true) {
      Solved solved = solve(approximation.expand(linear, program.squares()));
      if (!solved.isOptimal() || !approximation.refine(solved)) {
        return solved;
      }
    }
  }

  /**
   * Solves a program that does not grow from the one before. Only then may breakpoints be
   * forgotten: a caller that refines one program step by step ends because none is.
   */
  public Solved solveAnother(Program program) {
    approximation.forgetCrowded();
    return solve(program);
  }

  /**
   * Refines the squares where other duals of the latest optimum show them too coarse, and returns
   * whether any was.
   */
  public boolean refineSquaresFor(Solved optimum, Solved otherDuals) {
    return approximation.refine(optimum::value, otherDuals::dual);
  }

  public Solved solve(LinearProgram program) {
    run.checkStop();
    if (session == null) {
      session = new StoppableSession(run);
    }
    DualGuess guess = guessedDuals == null ? null : new DualGuess(program, guessedDuals);
    guessedDuals = null;
    Solved solved =
        new Solved(
            program,
            guess == null
                ? session.solve(program)
                : guess.shiftBack(session.solve(guess.shifted())));
    SolverResult.Status status = solved.result().status();
    if (status == SolverResult.Status.STOPPED || status == SolverResult.Status.FAILED) {
      run.checkStop();
      throw failure("gave up on a " + program);
    }
    Optional<String> fault = solved.isOptimal() ? Optimality.fault(solved) : Optional.empty();
    if (fault.isPresent()) {
      throw failure("claimed an optimum, but " + fault.get());
    }
    return solved;
  }

  /** Solves a program that is known to have an optimum. */
  public Solved optimum(Program program) {
    Solved solved = solve(program);
    if (!solved.isOptimal()) {
      throw failure("called a program that has an optimum " + solved.result());
    }
    return solved;
  }

  private SolverException failure(String what) {
    return new SolverException(
        "The solver '"
            + run.solver().name()
            + "' "
            + what
            + "; try another solver, and look for numbers of very different sizes in the market");
  }

  @Override
  public void close() {
    if (session != null) {
      session.close();
      session = null;
    }
  }
}
