package org.dayahead.market.io.internal.csv;

import com.google.common.base.CharMatcher;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.dayahead.market.InvalidMarketException;
import org.dayahead.market.internal.text.Text;

/** The rows under a header, with columns found by name and errors that say where. */
public final class Table {
  private static final CharMatcher BLANK =
      CharMatcher.whitespace().or(CharMatcher.anyOf("\u200b\ufeff")).precomputed();
  private static final CharMatcher IGNORED_IN_NAMES = BLANK.or(CharMatcher.is('_'));

  private final Path path;
  private final char delimiter;
  private final CsvFile.Row header;
  private final List<CsvFile.Row> rows;

  Table(Path path, char delimiter, CsvFile.Row header, List<CsvFile.Row> body) {
    this.path = path;
    this.delimiter = delimiter;
    this.header = header;
    // Files joined end to end repeat their header.
    this.rows = body.stream().filter(row -> !row.cells().equals(header.cells())).toList();
    int width = header.width();
    for (CsvFile.Row row : rows) {
      for (int column = width; column < row.cells().size(); column++) {
        if (!row.cell(column).isEmpty()) {
          throw new InvalidMarketException(
              path
                  + ", row "
                  + row.number()
                  + ", column "
                  + (column + 1)
                  + ": '"
                  + row.cell(column)
                  + "' stands beyond the "
                  + Text.count(width, "column")
                  + " that the header in row "
                  + header.number()
                  + " names; quote cells that hold the delimiter, or give 'delimiter' or 'headerRow'");
        }
      }
    }
  }

  static String trimmed(String cell) {
    return BLANK.trimFrom(cell);
  }

  /**
   * Returns a name without what people vary: letter case, spaces, underscores and the width or
   * composition of characters.
   */
  static String simplified(String name) {
    return IGNORED_IN_NAMES
        .removeFrom(Normalizer.normalize(name, Normalizer.Form.NFKC))
        .toLowerCase(Locale.ROOT);
  }

  public List<CsvFile.Row> rows() {
    return rows;
  }

  public int width() {
    return header.cells().size();
  }

  public String name(int column) {
    return header.cell(column);
  }

  /** Returns the delimiter, or 0 where one column gives no sign of it. */
  char delimiter() {
    return header.cells().size() > 1 ? delimiter : 0;
  }

  /**
   * Returns the column with a name: exactly that one, or else the only one that differs in spelling
   * alone.
   */
  public int column(String name) {
    List<Integer> found = columnsWhere(cell -> cell.equals(name));
    found =
        found.isEmpty() ? columnsWhere(cell -> simplified(cell).equals(simplified(name))) : found;
    if (found.isEmpty()) {
      throw refuse(
          "the header in row "
              + header.number()
              + " has no column '"
              + name
              + "'; name one of "
              + Text.some(header.cells(), ", ")
              + ", or give 'headerRow', 'delimiter' or 'encoding'");
    }
    if (found.size() > 1) {
      throw refuse(
          "columns "
              + (found.get(0) + 1)
              + " and "
              + (found.get(1) + 1)
              + " of the header in row "
              + header.number()
              + " both match '"
              + name
              + "'; rename one");
    }
    return found.get(0);
  }

  /** Returns whether a column runs 0, 1, 2 or 1, 2, 3 beside other columns. */
  public boolean countsRows(int column) {
    return header.width() > 1
        && IntStream.of(0, 1)
            .anyMatch(
                first ->
                    IntStream.range(0, rows.size())
                        .allMatch(
                            index ->
                                rows.get(index)
                                    .cell(column)
                                    .equals(Integer.toString(first + index))));
  }

  List<Integer> columnsWhere(Predicate<String> name) {
    return IntStream.range(0, width()).filter(column -> name.test(name(column))).boxed().toList();
  }

  public InvalidMarketException refuse(String problemAndFix) {
    return new InvalidMarketException(path + ": " + problemAndFix);
  }

  public InvalidMarketException refuse(CsvFile.Row row, int column, String problemAndFix) {
    return new InvalidMarketException(
        path
            + ", row "
            + row.number()
            + ", column "
            + (name(column).isEmpty() ? String.valueOf(column + 1) : "'" + name(column) + "'")
            + ": "
            + problemAndFix);
  }
}
