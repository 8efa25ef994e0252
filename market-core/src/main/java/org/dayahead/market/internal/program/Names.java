package org.dayahead.market.internal.program;

/**
 * Receives the names of a program's columns or rows, each as parts from the whole to the detail.
 */
public interface Names {
  void put(int index, String... parts);

  static String slot(int slot) {
    return "t" + slot;
  }

  static String scenario(int scenario) {
    return "s" + scenario;
  }
}
