/** Turns PyPSA's CSV export into a market. */
@NullMarked
package org.dayahead.market.io.internal.pypsa;

import org.jspecify.annotations.NullMarked;
