package org.dayahead.market.internal.program;

import static java.lang.Double.NEGATIVE_INFINITY;
import static java.lang.Double.POSITIVE_INFINITY;

import com.google.common.primitives.Doubles;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.function.LongToIntFunction;
import org.dayahead.market.solver.LinearProgram;

/**
 * Replaces each square by chords, and adds breakpoints until the solution's marginal cost is that
 * of the true parabola. Chords enter as bounded columns: nearly parallel tangent rows would drown
 * in the solver's feasibility tolerance.
 */
public final class SquareApproximation {
  /**
   * The relative error left in a marginal cost. The error in the cost is of the order of its
   * square.
   */
  private static final double PRICE_TOLERANCE = 1e-6;

  /**
   * A square whose dual is below this plays no part in the cost, as in a scenario that is not the
   * worst.
   */
  private static final double NEGLIGIBLE_WEIGHT = 1e-13;

  private static final int FIRST_PIECES = 4;
  private static final int MOST_POINTS_KEPT = 60;

  private final List<Chords> chords = new ArrayList<>();
  private long pointsMade;

  /** Returns the program with two more rows for each square, and a column for each chord. */
  public LinearProgram expand(LinearProgram program, List<Program.Square> squares) {
    LinearProgram.Builder expanded = program.toBuilder();
    chords.subList(Math.min(squares.size(), chords.size()), chords.size()).clear();
    for (int index = 0; index < squares.size(); index++) {
      Program.Square square = squares.get(index);
      if (index == chords.size()) {
        chords.add(new Chords());
      }
      chords.get(index).span(program.lower(square.base()), program.upper(square.base()));
    }
    // Columns in the order of their age keep their places, and so the solver keeps its basis.
    long[] ages =
        chords.stream()
            .flatMap(each -> each.births.headMap(each.points.last()).values().stream())
            .mapToLong(Long::longValue)
            .sorted()
            .toArray();
    int firstChord = expanded.variables();
    for (int chord = 0; chord < ages.length; chord++) {
      expanded.addVariable(0, 0, 0);
    }
    for (int index = 0; index < squares.size(); index++) {
      chords
          .get(index)
          .write(
              expanded, squares.get(index), birth -> firstChord + Arrays.binarySearch(ages, birth));
    }
    return expanded.build();
  }

  /**
   * Drops the breakpoints that earlier programs have piled up, where they now cost more than they
   * save.
   */
  void forgetCrowded() {
    for (Chords each : chords) {
      if (each.points.size() > MOST_POINTS_KEPT) {
        each.points.clear();
      }
    }
  }

  /**
   * Adds breakpoints where an optimum of the latest expansion is too coarse, and returns whether
   * any was.
   */
  public boolean refine(Solved solved) {
    return refine(solved::value, solved::dual);
  }

  boolean refine(IntToDoubleFunction values, IntToDoubleFunction duals) {
    boolean refined = false;
    for (Chords each : chords) {
      refined |= each.refine(values, duals);
    }
    return refined;
  }

  private final class Chords {
    /** When each breakpoint was made. A chord is as old as its left end. */
    private final NavigableMap<Double, Long> births = new TreeMap<>();

    private final NavigableSet<Double> points = births.navigableKeySet();
    private int baseColumn;
    private int baseRow;

    void span(double lower, double upper) {
      if (points.isEmpty() || points.first() != lower || points.last() != upper) {
        points.clear();
        for (int piece = 0; piece < FIRST_PIECES; piece++) {
          births.put(Math.min(upper, lower + (upper - lower) * piece / FIRST_PIECES), pointsMade++);
        }
        births.put(upper, pointsMade++);
      }
    }

    void write(
        LinearProgram.Builder program, Program.Square square, LongToIntFunction columnOfBirth) {
      int[] columns =
          births.headMap(points.last()).values().stream()
              .mapToInt(columnOfBirth::applyAsInt)
              .toArray();
      double[] at = Doubles.toArray(points);
      // Measuring from the breakpoint nearest to 0 keeps far bounds from cancelling the digits that
      // count.
      int origin = 0;
      for (int point = 1; point < at.length; point++) {
        origin = Math.abs(at[point]) < Math.abs(at[origin]) ? point : origin;
      }
      for (int piece = 0; piece + 1 < at.length; piece++) {
        double width = at[piece + 1] - at[piece];
        program.setBounds(columns[piece], piece < origin ? -width : 0, piece < origin ? 0 : width);
      }
      baseColumn = square.base();
      // The chords carry the bounds, so that the row's dual is the whole marginal cost.
      program.setBounds(baseColumn, NEGATIVE_INFINITY, POSITIVE_INFINITY);
      baseRow = program.addRow(at[origin], at[origin]);
      program.addTerm(baseColumn, 1);
      for (int piece = 0; piece + 1 < at.length; piece++) {
        program.addTerm(columns[piece], -1);
      }
      program.addRow(at[origin] * at[origin], at[origin] * at[origin]);
      program.addTerm(square.square(), 1);
      for (int piece = 0; piece + 1 < at.length; piece++) {
        program.addTerm(columns[piece], -(at[piece] + at[piece + 1]));
      }
    }

    boolean refine(IntToDoubleFunction values, IntToDoubleFunction duals) {
      double weight = duals.applyAsDouble(baseRow + 1);
      if (weight <= NEGLIGIBLE_WEIGHT) {
        return false;
      }
      double base = values.applyAsDouble(baseColumn);
      double best =
          Doubles.constrainToRange(
              -duals.applyAsDouble(baseRow) / (2 * weight), points.first(), points.last());
      double width = PRICE_TOLERANCE * Math.max(Math.abs(base), 1e-2);
      boolean slopeFits =
          Math.abs(best - base) <= width
              || 2 * weight * Math.abs(best - base) <= 10 * Tolerances.ZERO;
      // In the middle of a long chord the slope is right although the cost is not.
      Double below = points.floor(base);
      Double above = points.ceiling(base);
      boolean costFits =
          below == null || above == null || (base - below) * (above - base) <= width * width;
      if (slopeFits && costFits) {
        return false;
      }
      return insert(width, base - width / 2, base + width / 2, best, (base + best) / 2);
    }

    private boolean insert(double width, double... candidates) {
      boolean inserted = false;
      for (double point : candidates) {
        Double below = points.floor(point);
        Double above = points.ceiling(point);
        if (below != null && above != null && Math.min(point - below, above - point) > width / 4) {
          births.put(point, pointsMade++);
          inserted = true;
        }
      }
      return inserted;
    }
  }
}
