package org.dayahead.market.io.internal.csv;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.dayahead.market.InvalidMarketException;
import org.dayahead.market.io.internal.TextFiles;
import org.jspecify.annotations.Nullable;

/**
 * A delimited text file. It finds the encoding, the delimiter and the header by the columns that
 * are wanted.
 */
public final class CsvFile {
  /**
   * Where all fit equally the file has one column, and then a comma is more likely a decimal mark.
   */
  private static final String DELIMITERS = ";\t,|";

  private static final int MOST_TITLE_ROWS = 50;
  private static final Pattern DELIMITER_LINE = Pattern.compile("\"?sep=(.)\"?[\r\n]");

  private final Path path;
  private final Map<Optional<Charset>, List<String>> readings = new HashMap<>();
  private final Map<Dialect, List<Row>> rows = new HashMap<>();

  private record Dialect(String text, char delimiter) {}

  /** A row that is not empty, numbered as a spreadsheet shows it. */
  public record Row(int number, List<String> cells) {
    /** Returns a cell without the spaces around it; a short row's missing cells are empty. */
    public String cell(int column) {
      return column < cells.size() ? cells.get(column) : "";
    }

    /** Returns the number of cells up to the last that is not empty. */
    int width() {
      int width = cells.size();
      while (width > 0 && cells.get(width - 1).isEmpty()) {
        width--;
      }
      return width;
    }

    long filled() {
      return cells.stream().filter(cell -> !cell.isEmpty()).count();
    }
  }

  /** What the user has settled about the file. Zero and null leave a choice to detection. */
  public static final class Layout {
    public @Nullable Charset encoding;
    public char delimiter;
    public int headerRow;
    public int firstRow;
    public int lastRow = Integer.MAX_VALUE;
  }

  private record Header(Dialect dialect, Row row, int missing) {}

  public CsvFile(Path path) {
    this.path = path;
  }

  /** Returns the table whose header has the wanted columns, or else the one that comes nearest. */
  public Table table(Layout layout, List<String> wanted) throws IOException {
    Optional<Charset> encoding = Optional.ofNullable(layout.encoding);
    if (!readings.containsKey(encoding)) {
      readings.put(encoding, TextFiles.readings(path, layout.encoding));
    }
    Header best = null;
    for (String text : requireNonNull(readings.get(encoding))) {
      Matcher declared = DELIMITER_LINE.matcher(text);
      String delimiters =
          layout.delimiter != 0
              ? String.valueOf(layout.delimiter)
              : declared.lookingAt() ? declared.group(1) : DELIMITERS;
      for (char delimiter : Lists.charactersOf(delimiters)) {
        Header header = findHeader(new Dialect(text, delimiter), layout, wanted);
        if (header != null && (best == null || isBetter(header, best))) {
          best = header;
        }
      }
    }
    if (best == null) {
      throw new InvalidMarketException(
          path
              + ": it has no header"
              + (layout.headerRow > 0 ? " in row " + layout.headerRow : "")
              + "; put the columns' names above the numbers, or give 'headerRow'");
    }
    Row header = best.row();
    List<Row> body =
        rows.computeIfAbsent(best.dialect(), dialect -> parse(dialect, Integer.MAX_VALUE)).stream()
            .filter(
                row ->
                    row.number() > header.number()
                        && row.number() >= layout.firstRow
                        && row.number() <= layout.lastRow)
            .toList();
    return new Table(path, best.dialect().delimiter(), header, body);
  }

  private static boolean isBetter(Header header, Header best) {
    return Comparator.comparingInt((Header each) -> -each.missing())
            .thenComparingLong(each -> each.row().filled())
            .thenComparingInt(each -> each.row().width())
            .compare(header, best)
        > 0;
  }

  /**
   * A title may hold a wanted name too, so of the rows above the data the fullest and then the
   * lowest wins.
   */
  private @Nullable Header findHeader(Dialect dialect, Layout layout, List<String> wanted) {
    Header best = null;
    for (Row row : parse(dialect, Math.max(MOST_TITLE_ROWS, layout.headerRow))) {
      if (wanted.isEmpty()
          && layout.headerRow == 0
          && row.cells().stream().allMatch(Numbers::looksLikeOne)) {
        // With no name to go by, a row of numbers alone is data.
        break;
      }
      Set<String> names = row.cells().stream().map(Table::simplified).collect(Collectors.toSet());
      Header header =
          new Header(
              dialect,
              row,
              (int)
                  wanted.stream().filter(name -> !names.contains(Table.simplified(name))).count());
      if (layout.headerRow > 0) {
        best = row.number() == layout.headerRow ? header : best;
      } else if (best == null || isBetter(header, best)) {
        best =
            wanted.isEmpty()
                    && looksLikeData(row)
                    && best != null
                    && best.row().filled() + 1 >= row.filled()
                ? best
                : header;
      } else if (!looksLikeData(row) && !isBetter(best, header)) {
        best = header;
      }
      if (layout.headerRow == 0
          && best != null
          && best.missing() == 0
          && best.row().number() < row.number()
          && looksLikeData(row)) {
        break;
      }
    }
    return best;
  }

  private static boolean looksLikeData(Row row) {
    return row.cells().stream().anyMatch(Numbers::looksLikeOne);
  }

  private List<Row> parse(Dialect dialect, int lastRow) {
    // Lenient about quotes, which titles and a wrong guess of the delimiter misplace; a spoilt
    // number is refused later.
    CSVFormat format =
        CSVFormat.DEFAULT
            .builder()
            .setDelimiter(dialect.delimiter())
            .setIgnoreEmptyLines(false)
            .setIgnoreSurroundingSpaces(true)
            .setTrailingData(true)
            .setLenientEof(true)
            .get();
    List<Row> parsed = new ArrayList<>();
    try (CSVParser parser = CSVParser.parse(dialect.text(), format)) {
      for (Iterator<CSVRecord> records = parser.iterator();
          records.hasNext() && parser.getRecordNumber() <= lastRow; ) {
        CSVRecord record = records.next();
        Row row =
            new Row((int) record.getRecordNumber(), record.stream().map(Table::trimmed).toList());
        if (row.filled() > 0) {
          parsed.add(row);
        }
      }
    } catch (IOException | UncheckedIOException e) {
      throw new InvalidMarketException(
          path + ": it is not a table (" + e.getMessage() + "); save it as CSV again", e);
    }
    return parsed;
  }
}
