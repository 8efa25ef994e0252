/** The files of a simulation: what is written window by window, and merged at the end. */
@NullMarked
package org.dayahead.market.io.internal.rolling;

import org.jspecify.annotations.NullMarked;
