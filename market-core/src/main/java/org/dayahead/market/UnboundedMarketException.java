package org.dayahead.market;

/** The cost has no lower bound: some resource earns without limit. */
public final class UnboundedMarketException extends ClearingException {
  private static final long serialVersionUID = 1;

  /** Creates the exception. */
  public UnboundedMarketException(String message) {
    super(message, null);
  }
}
