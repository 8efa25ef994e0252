/** Writes files and folders so that nothing is lost, and nothing half done looks finished. */
@NullMarked
package org.dayahead.market.io.internal.output;

import org.jspecify.annotations.NullMarked;
