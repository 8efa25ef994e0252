package org.dayahead.market.io.internal.matpower;

import java.util.Arrays;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;

/** The value of a MATLAB expression. A scalar has one row and one column. */
final class Matrix {
  private final int rows;
  private final int columns;
  private final double[] cells;

  /** Takes over the cells, row by row. */
  Matrix(int rows, int columns, double... cells) {
    this.rows = rows;
    this.columns = columns;
    this.cells = cells;
  }

  static Matrix of(double scalar) {
    return new Matrix(1, 1, scalar);
  }

  int rows() {
    return rows;
  }

  int columns() {
    return columns;
  }

  boolean isScalar() {
    return cells.length == 1;
  }

  /** Returns a cell; a scalar stands for every cell. */
  double get(int row, int column) {
    return cells[isScalar() ? 0 : row * columns + column];
  }

  DoubleStream stream() {
    return Arrays.stream(cells);
  }

  /** Returns whether a value can fill, or be combined with, so many rows and columns. */
  boolean fits(int otherRows, int otherColumns) {
    return isScalar() || (rows == otherRows && columns == otherColumns);
  }

  Matrix map(DoubleUnaryOperator function) {
    return new Matrix(rows, columns, stream().map(function).toArray());
  }

  /** Combines two values cell by cell. One of them must fit the other. */
  Matrix combine(Matrix other, DoubleBinaryOperator operator) {
    Matrix shape = isScalar() ? other : this;
    double[] combined = new double[shape.cells.length];
    Arrays.setAll(combined, index -> operator.applyAsDouble(get(0, index), other.get(0, index)));
    return new Matrix(shape.rows, shape.columns, combined);
  }
}
