/** The benchmark's baseline. Not API. */
@NullMarked
package org.dayahead.market.ortools.internal;

import org.jspecify.annotations.NullMarked;
