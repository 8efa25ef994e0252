/** The studies that the command runs. Not API. */
@NullMarked
package org.dayahead.market.study;

import org.jspecify.annotations.NullMarked;
