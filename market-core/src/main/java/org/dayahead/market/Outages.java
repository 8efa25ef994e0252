package org.dayahead.market;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The lines against whose loss a market is secured (N-1). With any one of them lost, and no change
 * in schedules or controllable flows, every other line with a reactance stays within its
 * {@linkplain Line.Builder#emergencyCapacityMw emergency capacity}.
 */
public final class Outages {
  private static final Outages NONE = new Outages(false, ImmutableList.of());
  private static final Outages ALL = new Outages(true, ImmutableList.of());

  private final boolean all;
  private final ImmutableList<String> lineIds;

  private Outages(boolean all, ImmutableList<String> lineIds) {
    this.all = all;
    this.lineIds = lineIds;
  }

  /** Returns no outages, which is a market's default. */
  public static Outages none() {
    return NONE;
  }

  /**
   * Returns the loss of each line with a reactance. One that would split the grid is skipped, with
   * a warning.
   */
  public static Outages all() {
    return ALL;
  }

  /**
   * Returns the loss of each of some lines. A controllable line may be among them; its flow then
   * takes the lines with reactances. Clearing refuses a loss that would split the grid.
   */
  public static Outages of(String... lineIds) {
    return new Outages(false, ImmutableSet.copyOf(lineIds).asList());
  }

  /** Returns whether this is {@link #all}. */
  public boolean isAll() {
    return all;
  }

  /** Returns the lines that are named, which under {@link #all} are none. */
  public List<String> lineIds() {
    return lineIds;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Outages that && all == that.all && lineIds.equals(that.lineIds);
  }

  @Override
  public int hashCode() {
    return Objects.hash(all, lineIds);
  }

  @Override
  public String toString() {
    return all ? "all outages" : "outages " + lineIds;
  }
}
