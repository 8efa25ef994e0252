package org.dayahead.market;

import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * A kind of reserve: power that is held ready to be raised or lowered. It is held, never called, so
 * it moves no energy and loads no line.
 *
 * <pre>{@code
 * ReserveProduct spin = ReserveProduct.up("spin").withSustainHours(0.5);
 * }</pre>
 */
public final class ReserveProduct {
  /** Which way a reserve would move its seller's export. */
  public enum Direction {
    /** More output, or less consumption. */
    UP,
    /** Less output, or more consumption. */
    DOWN
  }

  private final Checks checks;
  private final Direction direction;
  private final OptionalDouble sustainHours;

  private ReserveProduct(Checks checks, Direction direction, OptionalDouble sustainHours) {
    this.checks = checks;
    this.direction = direction;
    this.sustainHours = sustainHours;
  }

  /** Returns an upward product. */
  public static ReserveProduct up(String id) {
    return new ReserveProduct(
        Checks.of("Reserve product", id), Direction.UP, OptionalDouble.empty());
  }

  /** Returns a downward product. */
  public static ReserveProduct down(String id) {
    return new ReserveProduct(
        Checks.of("Reserve product", id), Direction.DOWN, OptionalDouble.empty());
  }

  /**
   * Returns this product with how long a store must be able to keep it up: 0 or more, and by
   * default one slot.
   */
  public ReserveProduct withSustainHours(double hours) {
    return new ReserveProduct(
        checks, direction, OptionalDouble.of(checks.nonNegative("sustainHours", hours)));
  }

  /** Returns the id. */
  public String id() {
    return checks.id();
  }

  /** Returns the direction. */
  public Direction direction() {
    return direction;
  }

  /** See {@link #withSustainHours}. It is empty for one slot. */
  public OptionalDouble sustainHours() {
    return sustainHours;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ReserveProduct that
        && checks.equals(that.checks)
        && direction == that.direction
        && sustainHours.equals(that.sustainHours);
  }

  @Override
  public int hashCode() {
    return id().hashCode();
  }

  @Override
  public String toString() {
    return checks.toString();
  }
}
