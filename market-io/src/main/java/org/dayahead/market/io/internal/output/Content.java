package org.dayahead.market.io.internal.output;

import java.io.IOException;
import java.io.Writer;

/** Writes a file's text. */
public interface Content {
  void writeTo(Writer writer) throws IOException;
}
