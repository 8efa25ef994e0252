package org.dayahead.market.internal.compile;

import java.util.List;

/**
 * A decision in each slot that is taken before any scenario is known. Its bounds are scaled.
 *
 * @param name its parts in an exported program, after the aggregator's id
 */
public record DayAheadVariable(List<String> name, double lower, double upper) {}
