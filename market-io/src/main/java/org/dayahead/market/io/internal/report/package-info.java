/** Reduces results to the numbers that the report draws. Not API. */
@NullMarked
package org.dayahead.market.io.internal.report;

import org.jspecify.annotations.NullMarked;
