/**
 * Describes a day-ahead electricity market, clears it and reads the result. Start at {@link
 * org.dayahead.market.Market}; to add a type of resource, see {@link org.dayahead.market.Resource}.
 *
 * <p>Power is in MW, energy in MWh, prices and costs are per MWh, and totals are in the market's
 * currency. Export to the grid is positive. Slots and scenarios count from 0. Builders check each
 * value in its setter and combinations in {@code build()}, and throw {@link
 * org.dayahead.market.InvalidMarketException}. The interfaces of results may gain methods: use
 * them, but do not implement them.
 */
@NullMarked
package org.dayahead.market;

import org.jspecify.annotations.NullMarked;
