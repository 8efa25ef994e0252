package org.dayahead.market;

import org.jspecify.annotations.Nullable;

/** A place where power is balanced and priced. Buses with the same id are the same bus. */
public final class Bus {
  private final String id;

  private Bus(String id) {
    this.id = Checks.of("Bus", id).id();
  }

  /** Returns the bus with an id, which must not be blank. */
  public static Bus of(String id) {
    return new Bus(id);
  }

  /** Returns the id. */
  public String id() {
    return id;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Bus that && id.equals(that.id);
  }

  @Override
  public int hashCode() {
    return id.hashCode();
  }

  @Override
  public String toString() {
    return "Bus '" + id + "'";
  }
}
