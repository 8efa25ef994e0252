package org.dayahead.market;

/** Input that describes no market. The message names the element, the value and the fix. */
public final class InvalidMarketException extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  /** Creates the exception; a resource of your own throws it for its bad input. */
  public InvalidMarketException(String message) {
    super(message);
  }

  /** Creates the exception with the failure that revealed the bad input. */
  public InvalidMarketException(String message, Throwable cause) {
    super(message, cause);
  }
}
