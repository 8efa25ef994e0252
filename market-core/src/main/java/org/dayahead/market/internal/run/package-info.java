/** The clock, the threads and the cancellation of one clearing. Not API. */
@NullMarked
package org.dayahead.market.internal.run;

import org.jspecify.annotations.NullMarked;
