/** Compiles each aggregator into one program for each of its scenarios. Not API. */
@NullMarked
package org.dayahead.market.internal.model;

import org.jspecify.annotations.NullMarked;
