package org.dayahead.market;

/** The solver is missing, did not load, gave up, or gave an answer that failed the checks. */
public final class SolverException extends ClearingException {
  private static final long serialVersionUID = 1;

  /** Creates the exception. */
  public SolverException(String message) {
    super(message, null);
  }

  /** Creates the exception with its cause. */
  public SolverException(String message, Throwable cause) {
    super(message, cause);
  }
}
