/**
 * The second step of reading a series: works out the stretch of time that each row stands for.
 *
 * <p>A <i>wall time</i> is what a clock shows, as seconds since 1970 without regard to any zone. An
 * <i>instant</i> is seconds since 1970 in UTC.
 */
@NullMarked
package org.dayahead.market.io.internal.time;

import org.jspecify.annotations.NullMarked;
