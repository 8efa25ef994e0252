package org.dayahead.market;

import java.util.function.ObjDoubleConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A weighted sum of at most two expressions and a constant, so that each operator takes constant
 * time.
 */
final class LinearCombination implements Expression {
  private final @Nullable Expression left;
  private final double leftFactor;
  private final @Nullable Expression right;
  private final double rightFactor;
  private final double constant;

  LinearCombination(
      @Nullable Expression left,
      double leftFactor,
      @Nullable Expression right,
      double rightFactor,
      double constant) {
    this.left = left;
    this.leftFactor = leftFactor;
    this.right = right;
    this.rightFactor = rightFactor;
    this.constant = constant;
  }

  private record Pending(Expression expression, double factor, @Nullable Pending next) {}

  @Override
  public double visitTerms(ObjDoubleConsumer<Variable> visitor) {
    // An explicit stack, since a sum over a year of slots is too deep for recursion.
    double total = 0;
    Pending stack = new Pending(this, 1, null);
    while (stack != null) {
      Expression expression = stack.expression();
      double factor = stack.factor();
      stack = stack.next();
      if (expression instanceof LinearCombination sum) {
        total += factor * sum.constant;
        if (sum.right != null) {
          stack = new Pending(sum.right, factor * sum.rightFactor, stack);
        }
        if (sum.left != null) {
          stack = new Pending(sum.left, factor * sum.leftFactor, stack);
        }
      } else if (expression instanceof Variable variable) {
        visitor.accept(variable, factor);
      } else {
        total +=
            factor
                * expression.visitTerms(
                    (variable, coefficient) -> visitor.accept(variable, factor * coefficient));
      }
    }
    return total;
  }
}
