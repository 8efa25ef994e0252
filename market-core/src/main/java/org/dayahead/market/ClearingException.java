package org.dayahead.market;

import org.jspecify.annotations.Nullable;

/** A valid market that did not clear. The subclass says why. */
public abstract class ClearingException extends RuntimeException {
  private static final long serialVersionUID = 1;

  ClearingException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
