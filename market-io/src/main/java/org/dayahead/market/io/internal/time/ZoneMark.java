package org.dayahead.market.io.internal.time;

import java.time.ZoneId;
import java.time.ZoneOffset;
import org.jspecify.annotations.Nullable;

/**
 * What a suffix or a flag says of a row's clock.
 *
 * @param region the zone whose rules the clock follows
 * @param offset the exact offset, which needs no rules
 * @param pass which time round it is, should the clocks repeat its hour
 */
record ZoneMark(@Nullable ZoneId region, @Nullable ZoneOffset offset, Pass pass) {
  static final ZoneMark NONE = new ZoneMark(null, null, Pass.UNKNOWN);

  enum Pass {
    UNKNOWN,
    FIRST,
    SECOND
  }

  static ZoneMark of(ZoneId zone) {
    return zone.normalized() instanceof ZoneOffset fixed
        ? new ZoneMark(null, fixed, Pass.UNKNOWN)
        : new ZoneMark(zone, null, Pass.UNKNOWN);
  }

  ZoneMark withPass(Pass other) {
    return new ZoneMark(region, offset, other);
  }

  /**
   * Returns what this mark on the end of a range says of its start, which may lie before a clock
   * change.
   */
  ZoneMark forStartOfRange() {
    return region == null ? this : new ZoneMark(region, null, pass);
  }

  /** Returns the zone of a whole column that is headed by this mark. */
  @Nullable ZoneId asZone() {
    return offset != null && pass != Pass.FIRST ? offset : region;
  }
}
