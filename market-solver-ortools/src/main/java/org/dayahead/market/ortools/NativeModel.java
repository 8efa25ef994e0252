package org.dayahead.market.ortools;

import static com.google.common.base.Preconditions.checkState;

import com.google.ortools.linearsolver.MPConstraint;
import com.google.ortools.linearsolver.MPObjective;
import com.google.ortools.linearsolver.MPSolutionResponse;
import com.google.ortools.linearsolver.MPSolver;
import com.google.ortools.linearsolver.MPSolverParameters;
import com.google.ortools.linearsolver.MPVariable;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.dayahead.market.SolverException;
import org.dayahead.market.ortools.internal.Protos;
import org.dayahead.market.solver.LinearProgram;
import org.dayahead.market.solver.SolverResult;
import org.jspecify.annotations.Nullable;

/** One native solver with a program loaded into it. Editing it in place keeps the simplex basis. */
final class NativeModel implements AutoCloseable {

  private final MPSolver solver;
  private final String parameters;
  private LinearProgram loaded;

  // Each wrapper has a finalizer, so one is made only for what is edited, and then kept.
  private MPVariable[] variables = new MPVariable[0];
  private MPConstraint[] rows = new MPConstraint[0];
  private @Nullable MPObjective objective;

  NativeModel(String backEnd, String parameters, LinearProgram program) {
    this.parameters = parameters;
    solver = MPSolver.createSolver(backEnd);
    if (solver == null) {
      throw new SolverException(
          "This build of OR-Tools has no "
              + backEnd
              + "; use the version that market-solver-ortools depends on");
    }
    loaded = withoutFreeRows(program);
    try {
      setParameters(parameters);
      String error = solver.loadModelFromProto(Protos.of(loaded));
      checkState(error.isEmpty(), "%s refused the program: %s", backEnd, error);
      if (!loaded.equals(program)) {
        become(program, () -> false);
      }
    } catch (RuntimeException | Error failure) {
      solver.delete();
      throw failure;
    }
  }

  /**
   * Loading skips a row without bounds, which would shift every later dual, so such a row is freed
   * afterwards.
   */
  private static LinearProgram withoutFreeRows(LinearProgram program) {
    LinearProgram.Builder bounded = null;
    for (int row = 0; row < program.rows(); row++) {
      if (Double.isInfinite(program.rowLower(row)) && Double.isInfinite(program.rowUpper(row))) {
        bounded = (bounded == null ? program.toBuilder() : bounded).setRowBounds(row, 0, 0);
      }
    }
    return bounded == null ? program : bounded.build();
  }

  private void setParameters(String text) {
    // A misspelt parameter only makes the setter return false.
    checkState(
        text.isEmpty() || solver.setSolverSpecificParametersAsString(text),
        "OR-Tools refused the parameters %s",
        text);
  }

  /** Returns whether a program can be reached by edits, which cannot remove a variable or a row. */
  boolean canBecome(LinearProgram program) {
    return program.variables() >= loaded.variables() && program.rows() >= loaded.rows();
  }

  /** Edits the loaded program into another. */
  void become(LinearProgram program, BooleanSupplier stop) {
    if (variables.length < program.variables() || rows.length < program.rows()) {
      variables = Arrays.copyOf(variables, program.variables());
      rows = Arrays.copyOf(rows, program.rows());
    }
    if (program.variables() > loaded.variables()) {
      addEmptyColumns(program.variables(), stop);
    }
    for (int column = 0; column < program.variables(); column++) {
      boolean isNew = column >= loaded.variables();
      if (isNew
          || program.lower(column) != loaded.lower(column)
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
        for (int term = program.rowStart(row); term < program.rowStart(row + 1); term++) {
          rows[row].setCoefficient(
              variable(program.termVariable(term)), program.termCoefficient(term));
        }
        continue;
      }
      if (program.rowLower(row) != loaded.rowLower(row)
          || program.rowUpper(row) != loaded.rowUpper(row)) {
        row(row).setBounds(program.rowLower(row), program.rowUpper(row));
      }
      if (!program.hasSameTerms(row, loaded)) {
        changeTerms(program, row);
      }
    }
    loaded = program;
  }

  /**
   * GLOP's dual simplex misplaces its basis when columns are added, and then does worse than from
   * scratch. Its primal simplex keeps the basis if they are the only change, so it is run in
   * between.
   */
  private void addEmptyColumns(int total, BooleanSupplier stop) {
    for (int column = loaded.variables(); column < total; column++) {
      variables[column] = solver.makeNumVar(0, 0, "");
    }
    setParameters(parameters.replace("use_dual_simplex:true", "use_dual_simplex:false"));
    run(stop);
    setParameters(parameters);
  }

  /** Sets only the coefficients that differ. */
  private void changeTerms(LinearProgram program, int row) {
    Map<Integer, Double> earlier = new LinkedHashMap<>();
    for (int term = loaded.rowStart(row); term < loaded.rowStart(row + 1); term++) {
      earlier.put(loaded.termVariable(term), loaded.termCoefficient(term));
    }
    for (int term = program.rowStart(row); term < program.rowStart(row + 1); term++) {
      Double before = earlier.remove(program.termVariable(term));
      if (before == null || before != program.termCoefficient(term)) {
        row(row)
            .setCoefficient(variable(program.termVariable(term)), program.termCoefficient(term));
      }
    }
    earlier.keySet().forEach(column -> row(row).setCoefficient(variable(column), 0));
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
    MPSolver.ResultStatus status = run(stop);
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
              // Only the limit on nodes ends SCIP early of its own accord.
              case FEASIBLE, NOT_SOLVED ->
                  loaded.hasIntegers() ? SolverResult.Status.STOPPED : SolverResult.Status.FAILED;
              default -> SolverResult.Status.FAILED;
            });
  }

  private MPSolver.ResultStatus run(BooleanSupplier stop) {
    Watchdog watchdog = Watchdog.watch(solver, stop);

    try {
      return loaded.hasIntegers() ? solveWithoutGap() : solver.solve();
    } finally {
      watchdog.close();
    }
  }

  private MPSolver.ResultStatus solveWithoutGap() {
    MPSolverParameters precise = new MPSolverParameters();
    try {
      precise.setDoubleParam(MPSolverParameters.DoubleParam.RELATIVE_MIP_GAP, 0);
      precise.setDoubleParam(MPSolverParameters.DoubleParam.PRIMAL_TOLERANCE, 1e-9);
      return solver.solve(precise);
    } finally {
      precise.delete();
    }
  }

  /** Copies at once, since duals read 0 after any edit. */
  private SolverResult copyOptimum() {
    MPSolutionResponse response = solver.createSolutionResponseProto();
    double[] values = new double[response.getVariableValueCount()];
    for (int column = 0; column < values.length; column++) {
      values[column] = response.getVariableValue(column);
    }
    if (loaded.hasIntegers()) {
      return SolverResult.integerOptimum(
          values, response.getBestObjectiveBound() + loaded.offset());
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
