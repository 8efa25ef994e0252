package org.dayahead.market.solver;

import static com.google.common.base.Preconditions.checkArgument;

import java.util.OptionalDouble;

/** What a solver found. Only an optimal result has values and duals. */
public final class SolverResult {
  /** How a solve ended. */
  public enum Status {
    /** The values are a minimum, and the duals prove it. */
    OPTIMAL,
    /** No point satisfies the bounds; the solver has confirmed it. */
    INFEASIBLE,
    /** The program is feasible and its objective has no lower bound. */
    UNBOUNDED,
    /** The caller asked the solver to stop. */
    STOPPED,
    /** The solver gave up. */
    FAILED
  }

  private final Status status;
  private final double[] values;
  private final double[] duals;
  private final OptionalDouble lowerBound;

  private SolverResult(Status status, double[] values, double[] duals, OptionalDouble lowerBound) {
    this.lowerBound = lowerBound;
    this.status = status;
    this.values = values;
    this.duals = duals;
  }

  /**
   * Returns an optimum with a value for each variable and, unless the program has integers, a dual
   * for each row.
   */
  public static SolverResult optimal(double[] values, double[] duals) {
    return new SolverResult(Status.OPTIMAL, values.clone(), duals.clone(), OptionalDouble.empty());
  }

  /**
   * Returns the optimum of an integer program, with the lower bound on its objective, offset
   * included, that the solver has proven.
   */
  public static SolverResult integerOptimum(double[] values, double lowerBound) {
    return new SolverResult(
        Status.OPTIMAL, values.clone(), new double[0], OptionalDouble.of(lowerBound));
  }

  /** Returns a result without a solution. */
  public static SolverResult of(Status status) {
    checkArgument(status != Status.OPTIMAL, "An optimal result needs values: call optimal(...)");
    return new SolverResult(status, new double[0], new double[0], OptionalDouble.empty());
  }

  /** Returns how the solve ended. */
  public Status status() {
    return status;
  }

  /** Returns whether the status is {@link Status#OPTIMAL}. */
  public boolean isOptimal() {
    return status == Status.OPTIMAL;
  }

  /**
   * Returns a variable's value.
   *
   * @throws IllegalStateException unless the result is optimal
   */
  public double value(int variable) {
    if (status != Status.OPTIMAL) {
      throw noSolution();
    }
    return values[variable];
  }

  /**
   * Returns by how much the minimum rises for each unit that a row's bounds rise.
   *
   * @throws IllegalStateException unless the result is optimal
   */
  public double dual(int row) {
    if (status != Status.OPTIMAL) {
      throw noSolution();
    }
    return duals[row];
  }

  /** Returns the bound of an {@link #integerOptimum}. Other results have none. */
  public OptionalDouble lowerBound() {
    return lowerBound;
  }

  private IllegalStateException noSolution() {
    return new IllegalStateException("A result that is " + status + " has no values or duals");
  }

  @Override
  public String toString() {
    return status.name();
  }
}
