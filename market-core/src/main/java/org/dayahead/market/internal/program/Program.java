package org.dayahead.market.internal.program;

import java.util.List;
import org.dayahead.market.solver.LinearProgram;

/**
 * An immutable convex program: a linear one, with squares added to its objective or to rows that
 * have only an upper bound.
 *
 * @param pairs columns that should not be positive together, where that costs nothing
 * @param blocks parts whose columns stand in no other rows, which a method may exploit
 */
public record Program(
    LinearProgram linear, List<Square> squares, List<Pair> pairs, List<Block> blocks) {
  /**
   * The term {@code coefficient × column²} of a row or of the objective. The column has finite
   * bounds, and only one square.
   */
  public record Square(int column, double coefficient, int row) {
    public static final int OBJECTIVE = -1;

    /** Returns the square's coefficient in the Lagrangian under some duals. */
    public double weight(double[] duals) {
      return row == OBJECTIVE ? coefficient : coefficient * Math.max(0, -duals[row]);
    }
  }

  /** Two columns that should not be positive together. */
  public record Pair(int first, int second) {
    public boolean overlapsAt(double[] values) {
      return Math.min(values[first], values[second]) > Tolerances.ZERO;
    }
  }

  /**
   * One scenario's columns and rows.
   *
   * @param family the same for blocks that are likely to have the same pattern
   * @param weight about how large its duals are, such as its probability
   */
  public record Block(Columns columns, Rows rows, int family, double weight) {}

  public static Program of(LinearProgram linear) {
    return new Program(linear, List.of(), List.of(), List.of());
  }

  public Program with(LinearProgram other) {
    return new Program(other, squares, pairs, blocks);
  }

  public ProgramBuilder toBuilder() {
    return new ProgramBuilder(this);
  }

  public double objective(double[] values) {
    double objective = linear.offset();
    for (int column = 0; column < linear.variables(); column++) {
      objective += linear.cost(column) * values[column];
    }
    for (Square square : squares) {
      objective +=
          square.row() == Square.OBJECTIVE
              ? square.coefficient() * values[square.column()] * values[square.column()]
              : 0;
    }
    return objective;
  }

  public boolean overlapsAt(double[] values) {
    for (Pair pair : pairs) {
      if (pair.overlapsAt(values)) {
        return true;
      }
    }
    return false;
  }

  /** Returns the linear program in which each square is replaced by its tangent at a point. */
  public LinearProgram linearisedAt(double[] values) {
    if (squares.isEmpty()) {
      return linear;
    }
    LinearEdit edit = new LinearEdit(linear);
    for (Square square : squares) {
      double slope = 2 * square.coefficient() * values[square.column()];
      edit.addTerm(square.row(), square.column(), slope);
      edit.addConstant(square.row(), -slope * values[square.column()] / 2);
    }
    return edit.apply().build();
  }
}
