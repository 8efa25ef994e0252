/** Clears a market: it drives the master program, then dispatches, prices and checks. Not API. */
@NullMarked
package org.dayahead.market.internal.engine;

import org.jspecify.annotations.NullMarked;
