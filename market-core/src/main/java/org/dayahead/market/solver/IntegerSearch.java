package org.dayahead.market.solver;

import static java.lang.Double.NEGATIVE_INFINITY;

import com.google.common.primitives.ImmutableDoubleArray;

/**
 * When a solver may end its search in an integer program, and where it may start. It is immutable.
 * Objectives include the program's offset.
 */
public final class IntegerSearch {
  private static final IntegerSearch EXACT =
      new IntegerSearch(0, NEGATIVE_INFINITY, Long.MAX_VALUE, ImmutableDoubleArray.of());

  private final double gap;
  private final double goodEnough;
  private final long mostNodes;
  private final ImmutableDoubleArray start;

  private IntegerSearch(double gap, double goodEnough, long mostNodes, ImmutableDoubleArray start) {
    this.gap = gap;
    this.goodEnough = goodEnough;
    this.mostNodes = mostNodes;
    this.start = start;
  }

  /** Returns the search that goes on until it has proven an optimum. */
  public static IntegerSearch exact() {
    return EXACT;
  }

  /**
   * Returns this search, ending once its best objective is within an absolute distance of its
   * bound.
   */
  public IntegerSearch withGap(double distance) {
    return new IntegerSearch(distance, goodEnough, mostNodes, start);
  }

  /** Returns this search, ending once it has an objective that is at most this. */
  public IntegerSearch withGoodEnough(double objective) {
    return new IntegerSearch(gap, objective, mostNodes, start);
  }

  /** Returns this search, ending after so many branch-and-bound nodes. */
  public IntegerSearch withMostNodes(long count) {
    return new IntegerSearch(gap, goodEnough, count, start);
  }

  /**
   * Returns this search with values for the first variables, which are likely to be part of a good
   * solution.
   */
  public IntegerSearch withStart(double[] values) {
    return new IntegerSearch(gap, goodEnough, mostNodes, ImmutableDoubleArray.copyOf(values));
  }

  /** See {@link #withGap}. */
  public double gap() {
    return gap;
  }

  /** See {@link #withGoodEnough}. */
  public double goodEnough() {
    return goodEnough;
  }

  /** See {@link #withMostNodes}. */
  public long mostNodes() {
    return mostNodes;
  }

  /** See {@link #withStart}. It is empty for none. */
  public double[] start() {
    return start.toArray();
  }
}
