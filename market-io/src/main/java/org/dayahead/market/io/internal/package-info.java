/** What all readers and writers share. Not API. */
@NullMarked
package org.dayahead.market.io.internal;

import org.jspecify.annotations.NullMarked;
