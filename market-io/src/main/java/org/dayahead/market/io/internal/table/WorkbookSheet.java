package org.dayahead.market.io.internal.table;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.CharMatcher;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipFile;
import org.dayahead.market.InvalidMarketException;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.SheetVisibility;

/** A sheet of an {@code .xlsx} workbook, with its cells as text that reads in one way only. */
record WorkbookSheet(Path path, String name, boolean isVisible) implements Sheet {

  /** The parts of a number format that are no placeholders: literals, colours and locales. */
  private static final Pattern LITERALS =
      Pattern.compile("\"[^\"]*\"|\\\\.|\\[(?!h+])[^]]*]|general");

  private static final Pattern LIKE_THOUSANDS = Pattern.compile("-?\\d{1,3}\\.\\d{3}");
  private static final Set<Integer> EAST_ASIAN_DATE_FORMATS =
      Set.of(27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58);
  private static final long DAY_SECONDS = 86_400;

  static List<WorkbookSheet> allIn(Path path) {
    try (ReadableWorkbook workbook = open(path)) {
      return workbook
          .getSheets()
          .map(
              sheet ->
                  new WorkbookSheet(
                      path, sheet.getName(), sheet.getVisibility() == SheetVisibility.VISIBLE))
          .toList();
    } catch (IOException | RuntimeException e) {
      throw unreadable(path, e);
    }
  }

  /**
   * Only a cell's format tells a date from a number, but the library fails on asking for formats
   * where a workbook has none.
   */
  private static ReadableWorkbook open(Path path) throws IOException {
    try (ZipFile archive = new ZipFile(path.toFile())) {
      boolean hasFormats =
          archive.stream().anyMatch(entry -> entry.getName().endsWith("styles.xml"));
      return new ReadableWorkbook(path.toFile(), new ReadingOptions(hasFormats, true));
    }
  }

  private static InvalidMarketException unreadable(Path path, Exception cause) {
    return new InvalidMarketException(
        path
            + ": it is an archive, but no .xlsx workbook that can be read; unpack it, or save the sheet as .xlsx or CSV",
        cause);
  }

  @Override
  public void scan(long mostBytes, Predicate<Row> visitor) {
    try (ReadableWorkbook workbook = open(path);
        Stream<Row> rows =
            workbook
                .findSheet(name)
                .orElseThrow()
                .openStream()
                .map(row -> textOf(row, workbook.isDate1904()))) {
      long size = 0;
      for (Iterator<Row> each = rows.iterator(); size < mostBytes && each.hasNext(); ) {
        Row row = each.next();
        size += 8L * row.cells().size();
        if (row.width() > 0 && !visitor.test(row)) {
          return;
        }
      }
    } catch (InvalidMarketException named) {
      throw named;
    } catch (IOException | RuntimeException e) {
      throw unreadable(path, e);
    }
  }

  private static Row textOf(org.dhatim.fastexcel.reader.Row row, boolean from1904) {
    return new Row(
        row.getRowNum(),
        row.stream().map(cell -> cell == null ? "" : textOf(cell, from1904)).toList());
  }

  private static String textOf(Cell cell, boolean from1904) {
    if (!(cell.getValue() instanceof BigDecimal number)) {
      return Cells.trimmed(
          cell.getType() == CellType.ERROR
              ? requireNonNullElse(cell.getRawValue(), "#N/A")
              : cell.getText());
    }
    String format =
        LITERALS
            .matcher(requireNonNullElse(cell.getDataFormatString(), "").toLowerCase(Locale.ROOT))
            .replaceAll("");
    boolean showsDate =
        CharMatcher.anyOf("dy").matchesAnyOf(format)
            || EAST_ASIAN_DATE_FORMATS.contains(requireNonNullElse(cell.getDataFormatId(), 0));
    double days = number.doubleValue();
    if ((showsDate || format.contains("h")) && days >= 0 && days < 1e6) {
      long seconds = Math.round(days * DAY_SECONDS);
      if (seconds <= DAY_SECONDS) {
        return String.format(
            Locale.ROOT, "%d:%02d:%02d", seconds / 3600, seconds / 60 % 60, seconds % 60);
      }
      LocalDateTime time =
          (from1904 ? LocalDate.of(1904, 1, 1) : LocalDate.of(1899, 12, 30))
              .atStartOfDay()
              .plusSeconds(seconds);
      return seconds % DAY_SECONDS == 0 && !format.contains("h")
          ? time.toLocalDate().toString()
          : time.toString();
    }
    String text = Math.abs(number.scale()) > 30 ? number.toString() : number.toPlainString();
    return LIKE_THOUSANDS.matcher(text).matches() ? text + "0" : text;
  }

  @Override
  public char delimiter() {
    return 0;
  }
}
