package org.dayahead.market;

import static java.util.Objects.requireNonNull;

import java.util.function.ObjDoubleConsumer;

/** An immutable linear expression: a constant plus multiples of one model's variables. */
public interface Expression {
  /** Returns a constant. */
  static Expression of(double constant) {
    return new LinearCombination(null, 0, null, 0, constant);
  }

  /** Returns the sum of some expressions, which is 0 for none. */
  static Expression sum(Iterable<? extends Expression> parts) {
    Expression sum = of(0);
    for (Expression part : parts) {
      sum = sum.plus(part);
    }
    return sum;
  }

  /** Returns this plus another expression. */
  default Expression plus(Expression other) {
    return new LinearCombination(this, 1, requireNonNull(other), 1, 0);
  }

  /** Returns this plus a constant. */
  default Expression plus(double constant) {
    return new LinearCombination(this, 1, null, 0, constant);
  }

  /** Returns this less another expression. */
  default Expression minus(Expression other) {
    return new LinearCombination(this, 1, requireNonNull(other), -1, 0);
  }

  /** Returns this less a constant. */
  default Expression minus(double constant) {
    return plus(-constant);
  }

  /** Returns this times a factor. */
  default Expression times(double factor) {
    return new LinearCombination(this, factor, null, 0, 0);
  }

  /**
   * Passes each variable and its coefficient to a visitor, perhaps more than once, and returns the
   * constant.
   */
  double visitTerms(ObjDoubleConsumer<Variable> visitor);
}
