package org.dayahead.market.solver;

import java.util.function.BooleanSupplier;

/**
 * Solves linear programs. Implementations are thread-safe and are found by {@link
 * java.util.ServiceLoader}; {@link SolverContract} checks one.
 */
public interface Solver {
  /** Returns the lower-case name that selects this solver, such as {@code glop}. */
  String name();

  /**
   * Loads what the solver needs, such as native code. It is called before each clearing's clock
   * starts, so it must be quick from the second call on. By default it does nothing.
   */
  default void load() {}

  /**
   * Returns whether sessions take integer variables, which commitment and continuous uncertainty
   * sets need.
   */
  default boolean supportsIntegers() {
    return false;
  }

  /** Opens a session, which the caller closes. */
  Session open();

  /**
   * Solves one program after another, on one thread at a time. Consecutive programs mostly differ
   * in a few bounds or by added rows and variables, so a session does well to start from its last
   * solution. The same sequence of programs must give the same results.
   */
  interface Session extends AutoCloseable {
    /**
     * Solves a program to a vertex, with residuals near 1e-9.
     *
     * @param stop turns true when the time is up or the clearing is cancelled; it may be asked from
     *     any thread
     */
    SolverResult solve(LinearProgram program, BooleanSupplier stop);

    /**
     * Solves an integer program, or returns {@link SolverResult.Status#STOPPED} once it has
     * branched on so many nodes. A count, unlike a clock, keeps results repeatable. By default the
     * limit is ignored.
     */
    default SolverResult solve(LinearProgram program, long mostNodes, BooleanSupplier stop) {
      return solve(program, stop);
    }

    /**
     * Searches an integer program, and returns the best solution with its bound as an {@link
     * SolverResult#integerOptimum}, also if it is stopped. Without one it returns "infeasible" or
     * "stopped". By default it solves exactly, within the limit on nodes.
     */
    default SolverResult search(LinearProgram program, IntegerSearch search, BooleanSupplier stop) {
      return solve(program, search.mostNodes(), stop);
    }

    /** Frees the session's memory. */
    @Override
    void close();
  }
}
