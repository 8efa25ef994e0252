package org.dayahead.market;

import java.util.function.ObjDoubleConsumer;

/** A decision of one resource in one scenario. Only a {@link ResourceModel} makes one. */
public interface Variable extends Expression {
  /** Returns the name that it was given. */
  String name();

  @Override
  default double visitTerms(ObjDoubleConsumer<Variable> visitor) {
    visitor.accept(this, 1);
    return 0;
  }
}
