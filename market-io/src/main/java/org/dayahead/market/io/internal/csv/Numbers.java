package org.dayahead.market.io.internal.csv;

import com.google.common.base.Ascii;
import com.google.common.base.CharMatcher;
import java.text.Normalizer;
import java.util.List;
import java.util.OptionalDouble;
import java.util.regex.Pattern;

/**
 * Reads a table's numbers. Its decimal mark is settled by cells that can be read in one way only.
 */
public final class Numbers {
  private static final Pattern WITH_POINT = pattern("\\.", ",");
  private static final Pattern WITH_COMMA = pattern(",", "\\.");

  private final Table table;
  private final List<Integer> wanted;
  private final List<Integer> others;
  private final OptionalDouble emptyValue;
  private char decimal;

  /**
   * @param wanted the columns to be read
   * @param others further columns that may show the decimal mark
   * @param decimal the mark, or 0 to find it
   */
  public Numbers(
      Table table,
      List<Integer> wanted,
      List<Integer> others,
      char decimal,
      OptionalDouble emptyValue) {
    this.table = table;
    this.wanted = wanted;
    this.others = others;
    this.emptyValue = emptyValue;
    this.decimal = decimal != 0 ? decimal : markShownBy(wanted);
  }

  private static Pattern pattern(String mark, String group) {
    return Pattern.compile(
        "[+-]?(?="
            + mark
            + "?\\d)(\\d*|[1-9]\\d{0,2}(["
            + group
            + "' ])\\d{3}(\\2\\d{3}){0,6})("
            + mark
            + "\\d*)?([eE][+-]?\\d{1,3})?");
  }

  private static String plain(String cell) {
    return CharMatcher.ascii().matchesAllOf(cell)
        ? cell
        : Normalizer.normalize(cell, Normalizer.Form.NFKC)
            .replace('\u2212', '-')
            .replace('\u2019', '\'');
  }

  static boolean looksLikeOne(String cell) {
    return WITH_POINT.matcher(plain(cell)).matches() || WITH_COMMA.matcher(plain(cell)).matches();
  }

  /** Returns the mark that most cells insist on, or 0 if none insists. */
  private char markShownBy(List<Integer> columns) {
    int points = 0;
    int commas = 0;
    for (CsvFile.Row row : table.rows()) {
      for (int column : columns) {
        String cell = plain(row.cell(column));
        boolean point = WITH_POINT.matcher(cell).matches();
        if (point != WITH_COMMA.matcher(cell).matches()) {
          points += point ? 1 : 0;
          commas += point ? 0 : 1;
        }
      }
    }
    return points + commas == 0 ? 0 : points >= commas ? '.' : ',';
  }

  /** Returns the sum of the wanted columns of a row. */
  public double sum(CsvFile.Row row) {
    return wanted.stream().mapToDouble(column -> read(row, column)).sum();
  }

  public double read(CsvFile.Row row, int column) {
    String cell = plain(row.cell(column));
    if (cell.isEmpty()) {
      return emptyValue.orElseThrow(
          () ->
              table.refuse(
                  row,
                  column,
                  "the cell is empty; fill it, or give 'empty' the number that such cells stand for"));
    }
    if (!looksLikeOne(cell)) {
      throw table.refuse(
          row,
          column,
          "'"
              + Ascii.truncate(cell, 40, "...")
              + "' is not a number; write a plain one, or leave the row out with 'firstRow' or 'lastRow'");
    }
    if (decimal == 0 && CharMatcher.anyOf(".,").matchesAnyOf(cell)) {
      decimal = markOfAmbiguous(row, column, cell);
    }
    char mark = decimal == 0 ? '.' : decimal;
    if (!(mark == '.' ? WITH_POINT : WITH_COMMA).matcher(cell).matches()) {
      throw table.refuse(
          row,
          column,
          "'"
              + cell
              + "' does not have the file's decimal mark '"
              + mark
              + "'; write all numbers alike, or give 'decimal'");
    }
    double value =
        Double.parseDouble(
            CharMatcher.anyOf(mark == '.' ? ",' " : ".' ").removeFrom(cell).replace(',', '.'));
    if (Double.isInfinite(value)) {
      throw table.refuse(row, column, "'" + cell + "' is too large; write a finite number");
    }
    return value;
  }

  private char markOfAmbiguous(CsvFile.Row row, int column, String cell) {
    char shown = markShownBy(others);
    if (shown != 0) {
      return shown;
    }
    // Points in a file that commas delimit, or that has one column, are plain CSV.
    if ((table.delimiter() == ',' || table.delimiter() == 0) && cell.indexOf(',') < 0) {
      return '.';
    }
    throw table.refuse(
        row,
        column,
        "'"
            + cell
            + "' may hold a decimal mark or a thousands separator; give 'decimal' as \".\" or \",\"");
  }
}
