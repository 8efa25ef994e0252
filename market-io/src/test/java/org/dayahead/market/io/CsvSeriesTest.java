package org.dayahead.market.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dayahead.market.Horizon;
import org.dayahead.market.InvalidMarketException;
import org.dayahead.market.Series;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CsvSeriesTest {
  private static final Horizon THREE_HOURS = Horizon.hours(3);
  private static final Series CLEAN = Series.of(1234.5, 0.25, -7);
  private static final ZoneId BERLIN = ZoneId.of("Europe/Berlin");

  @TempDir Path folder;

  private CsvSeries csv(String text) throws IOException {
    return csv(text, UTF_8);
  }

  private CsvSeries csv(String text, Charset encoding) throws IOException {
    return CsvSeries.from(Files.write(folder.resolve("data.csv"), text.getBytes(encoding)));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "hour,north pv\n0,1234.5\n1,0.25\n2,-7\n",
        "\ufeffhour,north pv\r\n0,1234.5\r\n1,.25\r\n2,-7.0",
        "hour,north pv\r0,1.2345E+03\r1,0.25\r2,\u22127\r",
        "Hour;North PV\n1;1.234,5\n2;0,25\n3;-7\n",
        "sep=;\nhour;north pv\n1;1\u00a0234,5\n2;0,25\n3;-7\n",
        "hour\t NORTH_PV \n0\t1'234.5\n1\t 0.25 \n2\t-7\n",
        "hour,north pv,\n0,\"1,234.5\",\n,,\n1,0.25,\n\n2,-7,\n\n",
        "north pv\nExported on 2026-07-01, by \"the\" operator\n\nhour,north pv\n0,1234.5\n1,0.25\n2,-7\n",
        "north pv\n1234,5\n0,25\n-7\n",
        "north pv,time\n-7,02:00\n1234.5,00:00\n0.25,01:00\n",
        ",north pv\n2026-07-01 00:00:00+02:00,1234.5\n2026-07-01 01:00:00+02:00,0.25\n2026-07-01 02:00:00+02:00,-7\n",
        "time,north pv\n00:00-01:00,1234.5\n01:00-02:00,0.25\n02:00-03:00,-7\n",
        "date,time,north pv\n1.7.2026,04:00-05:00,1234.5\n1.7.2026,05:00-06:00,0.25\n1.7.2026,06:00-07:00,-7\n",
        "MTU,north pv\n01.07.2026 00:00 - 01.07.2026 01:00,1234.5\n01.07.2026 01:00 - 01.07.2026 02:00,0.25\n01.07.2026 02:00 - 01.07.2026 03:00,-7\n",
        "hour,north pv\n0,1234.5\nhour,north pv\n1,0.25\n2,-7\n"
      })
  void aFileAsPeopleSaveItReadsLikeTheCleanOne(String text) throws IOException {
    assertThat(csv(text).column("north pv").series(THREE_HOURS)).isEqualTo(CLEAN);
    assertThat(csv(text).series(THREE_HOURS)).isEqualTo(CLEAN);
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-16,太陽光",
    "UTF-16LE,Süd",
    "windows-1252,Süd €",
    "windows-1252,éé",
    "windows-31j,太陽光",
    "windows-31j,PV表"
  })
  void encodingsAreFoundByTheColumnsName(Charset encoding, String name) throws IOException {
    assertThat(
            csv("hour,other," + name + "\n0,0,1234.5\n1,0,0.25\n2,0,-7\n", encoding)
                .column(name)
                .series(THREE_HOURS))
        .isEqualTo(CLEAN);
  }

  /**
   * Returns a history whose values are each hour's day of the month times 100 plus its running
   * number in that day.
   */
  private static String history(String header, String pattern, LocalDate first, int days) {
    DateTimeFormatter format = DateTimeFormatter.ofPattern(pattern, Locale.US);
    StringBuilder text = new StringBuilder(header + ";mw\n");
    for (LocalDate day : first.datesUntil(first.plusDays(days)).toList()) {
      Horizon hours = Horizon.day(day, BERLIN);
      IntStream.range(0, hours.slots())
          .forEach(
              hour ->
                  text.append(
                          format
                              .format(hours.startOf(hour).orElseThrow())
                              .replace("PERIOD", Integer.toString(hour + 1)))
                      .append(';')
                      .append(100 * day.getDayOfMonth() + hour)
                      .append('\n'));
    }
    return text.toString();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "time|yyyy-MM-dd'T'HH:mm",
        "when|yyyy-MM-dd HH:mm:ssxxx",
        "time|yyyy/M/d H:mm",
        "Zeit|dd.MM.yyyy HH:mm",
        "time|dd/MM/yyyy HH:mm",
        "time|M/d/yyyy h:mm a",
        "time|M/d/yy H:mm",
        "time|dd-MMM-yy HH:mm",
        "time|EEE, MMMM d, yyyy HH:mm",
        "日時|yyyy年M月d日 H時mm分",
        "date;time|yyyyMMdd;HH:mm",
        "Date;Hour|yyyy-MM-dd;H",
        "Year;Month;Day;Period|yyyy;M;d;'PERIOD'"
      })
  void commonSpellingsOfDatesPickTheSameDays(String header, String pattern) throws IOException {
    List<Series> days =
        csv(history(header, pattern, LocalDate.of(2026, 7, 11), 4))
            .column("mw")
            .days(List.of(LocalDate.of(2026, 7, 14), LocalDate.of(2026, 7, 12)))
            .scenarios(Horizon.hours(24));
    assertThat(days)
        .containsExactly(
            Series.generate(24, hour -> 1400 + hour), Series.generate(24, hour -> 1200 + hour));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "time|yyyy-MM-dd HH:mm",
        "time|yyyy-MM-dd'T'HH:mmxxx",
        "date;period|yyyy-MM-dd;'PERIOD'"
      })
  void daysOf23And25HoursFitTheirOwnHorizonAndAlignToOthers(String header, String pattern)
      throws IOException {
    for (LocalDate change : List.of(LocalDate.of(2026, 3, 29), LocalDate.of(2026, 10, 25))) {
      String text = history(header, pattern, change.minusDays(1), 3);
      Horizon own = Horizon.day(change, BERLIN);
      int base = 100 * change.getDayOfMonth();
      assertThat(csv(text).column("mw").series(own))
          .isEqualTo(Series.generate(own.slots(), hour -> base + hour));
      CsvSeries onPlainDay = csv(text).column("mw").days(List.of(change));
      assertThatThrownBy(() -> onPlainDay.series(Horizon.hours(24)))
          .hasMessageContainingAll("data.csv, row 26", "alignClockChanges");
      boolean spring = own.slots() == 23;
      assertThat(onPlainDay.alignClockChanges(true).series(Horizon.hours(24)))
          .isEqualTo(
              Series.generate(
                  24, hour -> base + hour + (spring ? (hour >= 2 ? -1 : 0) : (hour >= 3 ? 1 : 0))));
      assertThat(onPlainDay.days(List.of(change.minusDays(1))).series(own))
          .isEqualTo(
              Series.generate(
                  own.slots(),
                  hour ->
                      base - 100 + hour + (spring ? (hour >= 2 ? 1 : 0) : (hour >= 3 ? -1 : 0))));
    }
  }

  @Test
  void aHorizonTakesItsOwnHoursFromAHistoryInAnyZone() throws IOException {
    String text = history("time", "yyyy-MM-dd'T'HH:mmxxx", LocalDate.of(2026, 7, 1), 3);
    assertThat(csv(text).series(THREE_HOURS.withStart(LocalDateTime.of(2026, 7, 1, 23, 0))))
        .isEqualTo(Series.of(123, 200, 201));
    assertThat(
            csv(text)
                .series(
                    THREE_HOURS
                        .withStart(LocalDateTime.of(2026, 7, 1, 23, 0))
                        .withZone(ZoneOffset.UTC)))
        .isEqualTo(Series.of(201, 202, 203));
  }

  @Test
  void timesMayMarkEndsOrBeSpreadsheetSerials() throws IOException {
    Horizon halves =
        Horizon.of(2, Duration.ofHours(12)).withStart(LocalDateTime.of(2026, 7, 2, 0, 0));
    assertThat(
            csv("time,mw\n2026-07-01 24:00,1\n2026-07-02 12:00,2\n2026-07-02 24:00,3\n")
                .series(halves))
        .isEqualTo(Series.of(2, 3));
    assertThat(
            csv("time,mw\n2026-07-02 00:00,1\n2026-07-02 12:00,2\n2026-07-03 00:00,3\n")
                .timesAreEnds(true)
                .series(halves))
        .isEqualTo(Series.of(2, 3));
    assertThat(csv("time,mw\n46204.5,1\n46205,2\n46205.5,3\n").series(halves))
        .isEqualTo(Series.of(2, 3));
    assertThat(csv("date,time,mw\n46204,12:00,1\n46205,0:00,2\n46205,12:00,3\n").series(halves))
        .isEqualTo(Series.of(2, 3));
    assertThat(csv("date,period,mw\n46204,2,1\n46205,1,2\n46205,2,3\n").series(halves))
        .isEqualTo(Series.of(2, 3));
  }

  @Test
  void idsStayText() throws IOException {
    CsvSeries tall =
        csv("slot,scenario,mw\n0,01,1\n0,1,2\n0,NA,3\n1,NA,6\n1,1,5\n1,01,4\n")
            .scenarioColumn("scenario")
            .column("mw");
    assertThat(tall.scenarios(Horizon.hours(2)))
        .containsExactly(Series.of(1, 4), Series.of(2, 5), Series.of(3, 6));
    assertThat(tall.scenarioIds(List.of("NA", "01")).scenarios(Horizon.hours(2)))
        .containsExactly(Series.of(3, 6), Series.of(1, 4));
    assertThat(
            csv("slot,01,1,NA\n0,1,2,3\n")
                .columns(List.of("NA", "1", "01"))
                .scenarios(Horizon.hours(1)))
        .containsExactly(Series.of(3), Series.of(2), Series.of(1));
    assertThat(csv("slot,01,1,NA\n0,1,2,3\n").scenarios(Horizon.hours(1)))
        .containsExactly(Series.of(1), Series.of(2), Series.of(3));
    assertThat(
            csv("slot,01,1,NA\n0,1,2,3\n")
                .sum(List.of("01", "NA"))
                .scale(0.5)
                .series(Horizon.hours(1)))
        .isEqualTo(Series.of(2));
  }

  private DynamicTest refuses(
      String text, String message, UnaryOperator<CsvSeries> option, double... settled) {
    return dynamicTest(
        message,
        () -> {
          assertThatThrownBy(() -> csv(text).column("mw").series(Horizon.hours(2)))
              .isInstanceOf(InvalidMarketException.class)
              .hasMessageContainingAll("data.csv", message);
          if (settled.length > 0) {
            assertThat(option.apply(csv(text).column("mw")).series(Horizon.hours(2)))
                .isEqualTo(Series.of(settled));
          }
        });
  }

  private DynamicTest refuses(String text, String message) {
    return refuses(text, message, csv -> csv);
  }

  @TestFactory
  Stream<DynamicTest> doubtIsNamedAndAnOptionSettlesIt() {
    return Stream.of(
        refuses(
            "hour;mw\n0;1.234\n1;5\n",
            "row 2, column 'mw': '1.234' may hold a decimal mark or a thousands separator",
            csv -> csv.decimal(','),
            1234,
            5),
        refuses("hour,mw\n0,\"1,234\"\n1,5\n", "give 'decimal'", csv -> csv.decimal('.'), 1234, 5),
        refuses(
            "hour,mw\n0,1\n\n1,\n",
            "row 4, column 'mw': the cell is empty",
            csv -> csv.emptyAs(0),
            1,
            0),
        refuses(
            "hour,mw\n0,1\n5,2\n",
            "row 3, column 'hour': '5' is not one step",
            csv -> csv.timeColumns(List.of()),
            1,
            2),
        refuses("hour,mw\n0,NaN\n1,2\n", "row 2, column 'mw': 'NaN' is not a number"),
        refuses("hour,mw\n0,1\n1,10d\n", "row 3, column 'mw': '10d' is not a number"),
        refuses("hour,mw\n0,1\n1,0x10\n", "'0x10' is not a number"),
        refuses("hour;mw\n0;1.5\n1;2,5\n", "'2,5' does not have the file's decimal mark"),
        refuses("hour,mw\n0,1,5\n1,2,5\n", "row 2, column 3: '5' stands beyond"),
        refuses("hour,mw\n0,1\n0,2\n", "'0' is also the time of row 2"),
        refuses(
            "time,mw\n00:00,1\n00:15,2\n", "2 slots of 60 minutes and the rows last 30 minutes"),
        refuses("hour,mw\n0,1\n", "1 row, from row 2 to row 2, but the horizon has 2 slots"),
        refuses("hour,kw\n0,1\n1,2\n", "no column 'mw'; name one of hour, kw"),
        refuses("mw,mw\n0,1\n1,2\n", "both match 'mw'"),
        refuses("", "no header"));
  }

  @Test
  void aColumnThatCountsRowsIsNotTakenForAScenario() throws IOException {
    CsvSeries csv = csv("step,sunny\n1,5\n2,6\n");
    assertThatThrownBy(() -> csv.scenarios(Horizon.hours(2)))
        .hasMessageContaining("column 'step': it may count the rows");
    assertThat(csv.timeColumns(List.of("step")).scenarios(Horizon.hours(2)))
        .containsExactly(Series.of(5, 6));
  }

  @Test
  void datesThatReadBothWaysNeedAnOrder() throws IOException {
    CsvSeries csv =
        csv("date,mw\n01/02/2026,1\n02/01/2026,2\n")
            .column("mw")
            .days(List.of(LocalDate.of(2026, 1, 2)));
    Horizon day = Horizon.of(1, Duration.ofDays(1));
    assertThatThrownBy(() -> csv.series(day)).hasMessageContaining("give 'dateOrder'");
    assertThat(csv.dateOrder("MDY").series(day)).isEqualTo(Series.of(1));
  }
}
