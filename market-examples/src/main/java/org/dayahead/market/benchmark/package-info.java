/** Measures speed and memory. Not API. */
@NullMarked
package org.dayahead.market.benchmark;

import org.jspecify.annotations.NullMarked;
