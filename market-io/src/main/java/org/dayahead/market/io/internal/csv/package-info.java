/** Writes CSV tables. */
@NullMarked
package org.dayahead.market.io.internal.csv;

import org.jspecify.annotations.NullMarked;
