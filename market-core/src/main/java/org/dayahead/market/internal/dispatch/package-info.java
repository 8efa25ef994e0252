/** Dispatches an aggregator's scenarios for a given schedule. Not API. */
@NullMarked
package org.dayahead.market.internal.dispatch;

import org.jspecify.annotations.NullMarked;
