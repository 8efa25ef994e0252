package org.dayahead.market;

/** The clearing reached its {@linkplain ClearingOptions.Builder#timeLimit time limit}. */
public final class ClearingTimeoutException extends ClearingException {
  private static final long serialVersionUID = 1;

  /** Creates the exception. */
  public ClearingTimeoutException(String message) {
    super(message, null);
  }
}
