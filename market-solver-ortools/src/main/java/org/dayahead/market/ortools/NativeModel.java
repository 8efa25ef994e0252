package org.dayahead.market.ortools;

import static com.google.common.base.Preconditions.checkState;

import com.google.ortools.linearsolver.MPConstraint;
import com.google.ortools.linearsolver.MPObjective;
import com.google.ortools.linearsolver.MPSolutionResponse;
import com.google.ortools.linearsolver.MPSolver;
import com.google.ortools.linearsolver.MPSolverParameters;
import com.google.ortools.linearsolver.MPVariable;
import java.util.Arrays;
import java.util.function.BooleanSupplier;
import org.dayahead.market.SolverException;
import org.dayahead.market.ortools.internal.Protos;
import org.dayahead.market.solver.LinearProgram;
import org.dayahead.market.solver.SolverResult;
import org.jspecify.annotations.Nullable;

/** One native solver with a program loaded into it. Editing it in place keeps the simplex basis. */
final class NativeModel implements AutoCloseable {
  static final int TRACE = Integer.getInteger("tr", 0);
  private final MPSolver solver;
  private LinearProgram loaded;

  // Each wrapper has a finalizer, so one is made only for what is edited, and then kept.
  private MPVariable[] variables = new MPVariable[0];
  private MPConstraint[] rows = new MPConstraint[0];
  private @Nullable MPObjective objective;

  NativeModel(String backEnd, String parameters, LinearProgram program) {
    solver = MPSolver.createSolver(backEnd);
    if (solver == null) {
      throw new SolverException(
          "This build of OR-Tools has no "
              + backEnd
              + "; use the version that market-solver-ortools depends on");
    }
    loaded = program;
    try {
      // A misspelt parameter only makes the setter return false.
      checkState(
          parameters.isEmpty() || solver.setSolverSpecificParametersAsString(parameters),
          "%s refused the parameters %s",
          backEnd,
          parameters);
      String error = solver.loadModelFromProto(Protos.of(program));
      checkState(error.isEmpty(), "%s refused the program: %s", backEnd, error);
    } catch (RuntimeException | Error failure) {
      solver.delete();
      throw failure;
    }
  }

  /** Returns whether a program can be reached by edits, which cannot remove a variable or a row. */
  boolean canBecome(LinearProgram program) {
    return program.variables() >= loaded.variables() && program.rows() >= loaded.rows();
  }

  /** Edits the loaded program into another. */
  void become(LinearProgram program) {
    if (variables.length < program.variables() || rows.length < program.rows()) {
      variables = Arrays.copyOf(variables, program.variables());
      rows = Arrays.copyOf(rows, program.rows());
    }
    for (int column = 0; column < program.variables(); column++) {
      boolean isNew = column >= loaded.variables();
      if (isNew) {
        variables[column] = solver.makeNumVar(program.lower(column), program.upper(column), "");
      } else if (program.lower(column) != loaded.lower(column)
          || program.upper(column) != loaded.upper(column)) {
        variable(column).setBounds(program.lower(column), program.upper(column));
      }
      if (program.cost(column) != (isNew ? 0 : loaded.cost(column))) {
        objective().setCoefficient(variable(column), program.cost(column));
      }
    }
    for (int row = 0; row < program.rows(); row++) {
      if (row >= loaded.rows()) {
        rows[row] = solver.makeConstraint(program.rowLower(row), program.rowUpper(row));
        setTerms(program, row, 1);
        continue;
      }
      if (program.rowLower(row) != loaded.rowLower(row)
          || program.rowUpper(row) != loaded.rowUpper(row)) {
        row(row).setBounds(program.rowLower(row), program.rowUpper(row));
      }
      if (!program.hasSameTerms(row, loaded)) {
        setTerms(loaded, row, 0);
        setTerms(program, row, 1);
      }
    }
    loaded = program;
  }

  private void setTerms(LinearProgram program, int row, double factor) {
    MPConstraint constraint = row(row);
    for (int term = program.rowStart(row); term < program.rowStart(row + 1); term++) {
      constraint.setCoefficient(
          variable(program.termVariable(term)), factor * program.termCoefficient(term));
    }
  }

  private MPVariable variable(int column) {
    if (variables[column] == null) {
      variables[column] = solver.variable(column);
    }
    return variables[column];
  }

  private MPConstraint row(int row) {
    if (rows[row] == null) {
      rows[row] = solver.constraint(row);
    }
    return rows[row];
  }

  private MPObjective objective() {
    if (objective == null) {
      objective = solver.objective();
    }
    return objective;
  }

  /** Solves, and passes on the back end's own verdict unconfirmed. */
  SolverResult solve(BooleanSupplier stop) {
    if (stop.getAsBoolean()) {
      return SolverResult.of(SolverResult.Status.STOPPED);
    }
    MPSolver.ResultStatus status;
    Watchdog watchdog = Watchdog.watch(solver, stop);
    try {
      long t0 = System.nanoTime();
      status = loaded.hasIntegers() ? solveWithoutGap() : solver.solve();
      if (TRACE > 0 && loaded.rows() + loaded.variables() > TRACE)
        System.out.println(
            "  glop "
                + loaded
                + " "
                + (System.nanoTime() - t0) / 1000 / 1000.0
                + "ms it="
                + solver.iterations());
    } finally {
      watchdog.close();
    }
    if (status == MPSolver.ResultStatus.OPTIMAL) {
      return copyOptimum();
    }
    // Values and duals are filled in after a failed solve too, so they are never read here.
    return SolverResult.of(
        stop.getAsBoolean()
            ? SolverResult.Status.STOPPED
            : switch (status) {
              case INFEASIBLE -> SolverResult.Status.INFEASIBLE;
              case UNBOUNDED -> SolverResult.Status.UNBOUNDED;
              default -> SolverResult.Status.FAILED;
            });
  }

  private MPSolver.ResultStatus solveWithoutGap() {
    MPSolverParameters parameters = new MPSolverParameters();
    try {
      parameters.setDoubleParam(MPSolverParameters.DoubleParam.RELATIVE_MIP_GAP, 0);
      parameters.setDoubleParam(MPSolverParameters.DoubleParam.PRIMAL_TOLERANCE, 1e-9);
      return solver.solve(parameters);
    } finally {
      parameters.delete();
    }
  }

  /** Copies at once, since duals read 0 after any edit. */
  private SolverResult copyOptimum() {
    MPSolutionResponse response = solver.createSolutionResponseProto();
    double[] values = new double[response.getVariableValueCount()];
    for (int column = 0; column < values.length; column++) {
      values[column] = response.getVariableValue(column);
    }
    double[] duals = new double[response.getDualValueCount()];
    for (int row = 0; row < duals.length; row++) {
      duals[row] = response.getDualValue(row);
    }
    return SolverResult.optimal(values, duals);
  }

  @Override
  public void close() {
    solver.delete();
  }
}
