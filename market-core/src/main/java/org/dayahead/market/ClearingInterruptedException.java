package org.dayahead.market;

/** The calling thread was interrupted. Its interrupt flag is still set. */
public final class ClearingInterruptedException extends ClearingException {
  private static final long serialVersionUID = 1;

  /** Creates the exception. */
  public ClearingInterruptedException(String message) {
    super(message, null);
  }
}
