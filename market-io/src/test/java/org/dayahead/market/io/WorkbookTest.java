package org.dayahead.market.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.function.Consumer;
import org.dayahead.market.Horizon;
import org.dayahead.market.InvalidMarketException;
import org.dayahead.market.Series;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WorkbookTest {
  private static final Horizon TWO_HOURS =
      Horizon.hours(2).withStart(LocalDateTime.of(2026, 7, 1, 23, 0));

  @TempDir Path folder;

  private CsvSeries workbook(Consumer<Workbook> content) throws IOException {
    Path file = folder.resolve("data.xlsx");
    try (OutputStream out = Files.newOutputStream(file);
        Workbook workbook = new Workbook(out, "test", "1.0")) {
      content.accept(workbook);
    }
    return CsvSeries.from(file).column("mw");
  }

  /** Writes four hours from 22:00 under a title, as a date and a time of day. */
  private static void fill(Worksheet sheet, double firstValue) {
    sheet.value(0, 0, "Load");
    sheet.value(2, 1, "when");
    sheet.value(2, 2, "at");
    sheet.value(2, 3, "mw");
    for (int row = 0; row < 4; row++) {
      LocalDateTime time = LocalDateTime.of(2026, 7, 1, 22, 0).plusHours(row);
      sheet.value(3 + row, 1, time.toLocalDate());
      sheet.style(3 + row, 1).format("dd/mm/yyyy").set();
      sheet.value(3 + row, 2, time.getHour() / 24.0);
      sheet.style(3 + row, 2).format("hh:mm").set();
      sheet.value(3 + row, 3, firstValue + row);
      sheet.style(3 + row, 3).format("#,##0.0 \"MWh\";[Red]0.0").set();
    }
  }

  @Test
  void datesTimesAndNumbersAreReadByTheirValuesFromTheSheetThatHasTheColumn() throws IOException {
    CsvSeries series =
        workbook(
            book -> {
              book.newWorksheet("Notes").value(0, 0, "Read me");
              fill(book.newWorksheet("Data"), 0.125);
            });
    assertThat(series.series(TWO_HOURS)).isEqualTo(Series.of(1.125, 2.125));
  }

  @Test
  void ofSeveralSheetsOneMustBeNamed() throws IOException {
    CsvSeries series =
        workbook(
            book -> {
              fill(book.newWorksheet("North"), 0);
              fill(book.newWorksheet("South"), 10);
            });
    assertThatThrownBy(() -> series.series(TWO_HOURS))
        .hasMessageContaining("give 'sheet' as \"North\"");
    assertThat(series.sheet("South").series(TWO_HOURS)).isEqualTo(Series.of(11, 12));
    assertThatThrownBy(() -> series.sheet("East").series(TWO_HOURS))
        .hasMessageContaining("name one of North, South");
  }

  @Test
  void aBrokenWorkbookIsRefusedByName() throws IOException {
    CsvSeries series = workbook(book -> fill(book.newWorksheet("Data"), 0));
    Path file = folder.resolve("data.xlsx");
    Files.write(file, Arrays.copyOf(Files.readAllBytes(file), 500));
    assertThatThrownBy(() -> series.series(TWO_HOURS))
        .isInstanceOf(InvalidMarketException.class)
        .hasMessageContainingAll("data.xlsx", "no .xlsx workbook");
  }
}
