package org.dayahead.market.internal.program;

import static java.lang.Double.NEGATIVE_INFINITY;
import static java.lang.Double.POSITIVE_INFINITY;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.dayahead.market.solver.LinearProgram;

/** A linear program under construction, in which some columns stand for the squares of others. */
public final class Program {
  /** Says that one column is at least the square of another, which has finite bounds. */
  public record Square(int base, int square) {}

  /** Two columns that should not be positive together. */
  public record Pair(int first, int second) {
    public boolean overlapsAt(IntToDoubleFunction point) {
      return Math.min(point.applyAsDouble(first), point.applyAsDouble(second)) > Tolerances.ZERO;
    }
  }

  private final LinearProgram.Builder linear;
  private final List<Square> squares = new ArrayList<>();
  private final List<Pair> pairs = new ArrayList<>();

  public Program() {
    this(LinearProgram.builder());
  }

  public Program(LinearProgram.Builder linear) {
    this.linear = linear;
  }

  public LinearProgram.Builder linear() {
    return linear;
  }

  public List<Square> squares() {
    return squares;
  }

  public List<Pair> pairs() {
    return pairs;
  }

  public int addFreeVariable(double cost) {
    return linear.addVariable(NEGATIVE_INFINITY, POSITIVE_INFINITY, cost);
  }
}
