package org.dayahead.market.io.internal.slots;

import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import org.dayahead.market.Horizon;

/**
 * What is asked of a series, as far as fitting it and advising on it need to know.
 *
 * @param days the days to lay the horizon on; with none, its own or the whole file
 * @param where the conditions that picked the series
 * @param wantsOne whether one series is wanted, so that a day is named by 'day' rather than 'days'
 */
public record Request(
    Horizon horizon,
    List<LocalDate> days,
    boolean alignClockChanges,
    Map<String, String> where,
    boolean wantsOne) {}
