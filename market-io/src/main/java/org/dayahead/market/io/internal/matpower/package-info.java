/** Reads MATPOWER case files as data. Not API. */
@NullMarked
package org.dayahead.market.io.internal.matpower;

import org.jspecify.annotations.NullMarked;
