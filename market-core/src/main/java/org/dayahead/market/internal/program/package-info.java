/** Linear programs as the engine builds and solves them, with no word of markets. Not API. */
@NullMarked
package org.dayahead.market.internal.program;

import org.jspecify.annotations.NullMarked;
