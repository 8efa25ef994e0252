package org.dayahead.market.io.internal.time;

import java.time.LocalDateTime;
import java.time.ZoneOffset;
import org.dayahead.market.io.internal.table.Row;

/**
 * A row at its time on the file's clock.
 *
 * @param seconds how long it lasts, or 0 until that is known
 */
record Label(Row row, long wall, ZoneMark mark, long seconds) {
  Label lasting(long length) {
    return new Label(row, wall, mark, length);
  }

  Label at(long otherWall) {
    return new Label(row, otherWall, mark, seconds);
  }

  static LocalDateTime local(long wall) {
    return LocalDateTime.ofEpochSecond(wall, 0, ZoneOffset.UTC);
  }
}
