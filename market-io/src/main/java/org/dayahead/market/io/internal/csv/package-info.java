/** Reads tables as people save them. Not API. */
@NullMarked
package org.dayahead.market.io.internal.csv;

import org.jspecify.annotations.NullMarked;
