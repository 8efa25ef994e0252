package org.dayahead.market.io.internal.table;

import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/**
 * What the user has settled about where the table is. Zero and null leave a choice to detection.
 */
public record Layout(
    @Nullable Charset encoding,
    char delimiter,
    @Nullable String sheet,
    int headerRow,
    int firstRow,
    int lastRow) {}
