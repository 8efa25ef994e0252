package org.dayahead.market;

/**
 * Where a bus is drawn on the report's map. It plays no part in the clearing.
 *
 * @param x grows to the east, such as a longitude
 * @param y grows to the north, such as a latitude
 */
public record Coordinates(double x, double y) {
  /** Refuses a number that is not finite. */
  public Coordinates {
    Checks checks = new Checks("Coordinates", "");
    checks.finite("x", x);
    checks.finite("y", y);
  }
}
