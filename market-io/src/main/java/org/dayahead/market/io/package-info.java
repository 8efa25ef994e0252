/**
 * Files in and out: JSON cases ({@link org.dayahead.market.io.CaseFormat}), MATPOWER cases, series
 * from CSV, result files, CSV tables and the HTML report. Bad content throws {@link
 * org.dayahead.market.InvalidMarketException} with the file and the place. Each file is written
 * whole or not at all.
 */
@NullMarked
package org.dayahead.market.io;

import org.jspecify.annotations.NullMarked;
