/** The results that users read, and the arithmetic checks that they pass first. Not API. */
@NullMarked
package org.dayahead.market.internal.result;

import org.jspecify.annotations.NullMarked;
