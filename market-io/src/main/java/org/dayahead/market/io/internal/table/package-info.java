/**
 * The first step of reading a series: finds the table in a text file or workbook, and reads its
 * cells.
 */
@NullMarked
package org.dayahead.market.io.internal.table;

import org.jspecify.annotations.NullMarked;
