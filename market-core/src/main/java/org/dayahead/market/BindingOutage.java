package org.dayahead.market;

/**
 * A line that would be at its emergency capacity if another were lost, and so holds the market
 * back.
 */
public interface BindingOutage {
  /** Returns the line that would be full. */
  Line line();

  /** Returns the line that is lost. */
  Line outage();

  /** Returns the slot. */
  int slot();

  /** Returns the flow on the full line after the loss, positive from its {@code from} bus. */
  double flowMw();

  /** Returns what one more MWh of room after this loss would save. */
  double valuePerMwh();
}
