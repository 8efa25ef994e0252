package org.dayahead.market.io;

import org.dayahead.market.Resource;

/**
 * How a type of resource stands in a case file. Register one with {@link CaseFormat#with}.
 *
 * @param <R> the type of resource
 */
public interface ResourceFormat<R extends Resource<?>> {
  /** Returns the value of the {@code type} field. */
  String type();

  /** Returns the class that this format writes. */
  Class<R> resourceClass();

  /** Makes a resource from its fields. A field that it does not ask for is refused as unknown. */
  R read(String id, FieldReader fields);

  /** Writes a resource's fields, other than {@code type} and {@code id}. */
  void write(R resource, FieldWriter fields);
}
