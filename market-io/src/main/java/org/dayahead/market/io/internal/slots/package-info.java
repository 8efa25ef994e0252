/** The last step of reading a series: fits rows that have their times to the slots of a horizon. */
@NullMarked
package org.dayahead.market.io.internal.slots;

import org.jspecify.annotations.NullMarked;
