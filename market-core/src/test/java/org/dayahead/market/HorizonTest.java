package org.dayahead.market;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HorizonTest {
  private static final ZoneId BERLIN = ZoneId.of("Europe/Berlin");

  @ParameterizedTest
  @CsvSource({"2026-03-29,23", "2026-07-01,24", "2026-10-25,25"})
  void daysFollowTheClocks(LocalDate date, int hours) {
    assertThat(Horizon.day(date, BERLIN).slots()).isEqualTo(hours);
    assertThat(Horizon.day(date, BERLIN, Duration.ofMinutes(15)).slots()).isEqualTo(4 * hours);
  }

  @Test
  void theRepeatedHourHasTwoOffsets() {
    Horizon autumn = Horizon.day(LocalDate.of(2026, 10, 25), BERLIN);
    assertThat(autumn.startOf(2).orElseThrow().toOffsetDateTime())
        .hasToString("2026-10-25T02:00+02:00");
    assertThat(autumn.startOf(3).orElseThrow().toOffsetDateTime())
        .hasToString("2026-10-25T02:00+01:00");
  }

  @Test
  void refusesSlotsThatDoNotDivideTheDayAndStartsThatDoNotExist() {
    assertThatThrownBy(() -> Horizon.day(LocalDate.of(2026, 3, 29), BERLIN, Duration.ofHours(2)))
        .hasMessageContaining("do not divide");
    assertThatThrownBy(
            () -> Horizon.hours(1).withZone(BERLIN).withStart(LocalDateTime.of(2026, 3, 29, 2, 30)))
        .hasMessageContaining("the clocks skip");
  }
}
