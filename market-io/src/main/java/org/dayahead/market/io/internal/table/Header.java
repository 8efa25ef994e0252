package org.dayahead.market.io.internal.table;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The one to three rows that name a table's columns. */
final class Header {
  private final List<Row> rows;
  private final int width;
  private final Map<String, Set<Integer>> columnsByName = new HashMap<>();
  private final Map<String, Set<Integer>> columnsBySimplifiedName = new HashMap<>();

  Header(List<Row> rows) {
    this.rows = List.copyOf(rows);
    this.width = rows.stream().mapToInt(Row::width).max().orElseThrow();
    for (int column = 0; column < width; column++) {
      for (String name : names(column)) {
        columnsByName.computeIfAbsent(name, unused -> new TreeSet<>()).add(column);
        columnsBySimplifiedName
            .computeIfAbsent(Cells.simplified(name), unused -> new TreeSet<>())
            .add(column);
      }
    }
  }

  List<Row> rows() {
    return rows;
  }

  int firstRow() {
    return rows.get(0).number();
  }

  int lastRow() {
    return rows.get(rows.size() - 1).number();
  }

  int width() {
    return width;
  }

  /**
   * Returns a column's cells from the top down, as one name. A merged cell counts for each column
   * under it.
   */
  String name(int column) {
    List<String> parts = new ArrayList<>();
    for (int level = 0; level < rows.size(); level++) {
      int owner = column;
      while (owner > 0 && rows.get(level).cell(owner).isEmpty() && isNamedBelow(level, owner)) {
        owner--;
      }
      if (!rows.get(level).cell(owner).isEmpty()
          && (owner == column || isNamedBelow(level, owner))) {
        parts.add(rows.get(level).cell(owner));
      }
    }
    return String.join(" ", parts);
  }

  private boolean isNamedBelow(int level, int column) {
    return level + 1 < rows.size() && !rows.get(level + 1).cell(column).isEmpty();
  }

  /** Returns all that a column answers to: its whole name, and each of its own cells. */
  List<String> names(int column) {
    return Stream.concat(Stream.of(name(column)), rows.stream().map(row -> row.cell(column)))
        .filter(name -> !name.isEmpty())
        .distinct()
        .toList();
  }

  /** Returns the columns of exactly a name, or else those that differ in spelling alone. */
  List<Integer> columns(String name) {
    return List.copyOf(
        columnsByName.getOrDefault(
            name, columnsBySimplifiedName.getOrDefault(Cells.simplified(name), Set.of())));
  }

  int missing(List<String> wanted) {
    return (int) wanted.stream().filter(name -> columns(name).isEmpty()).count();
  }

  int namedColumns() {
    return (int) IntStream.range(0, width).filter(column -> !name(column).isEmpty()).count();
  }

  boolean namesEachColumnOnce() {
    return IntStream.range(0, width)
            .mapToObj(this::name)
            .filter(name -> !name.isEmpty())
            .distinct()
            .count()
        == width;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Header that && rows.equals(that.rows);
  }

  @Override
  public int hashCode() {
    return firstRow();
  }
}
