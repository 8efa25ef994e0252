/** Finds the worst realisation of continuous uncertainty sets. Not API. */
@NullMarked
package org.dayahead.market.internal.robust;

import org.jspecify.annotations.NullMarked;
