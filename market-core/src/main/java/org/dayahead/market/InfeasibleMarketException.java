package org.dayahead.market;

import com.google.common.collect.ImmutableList;
import java.util.List;

/** No schedules balance the market and can be delivered in every scenario. */
public final class InfeasibleMarketException extends ClearingException {
  private static final long serialVersionUID = 1;

  private final ImmutableList<Imbalance> imbalances;
  private final ImmutableList<String> bindingLimits;

  /** Creates the exception. */
  public InfeasibleMarketException(
      String message, List<Imbalance> imbalances, List<String> bindingLimits) {
    super(message, null);
    this.imbalances = ImmutableList.copyOf(imbalances);
    this.bindingLimits = ImmutableList.copyOf(bindingLimits);
  }

  /**
   * Returns the smallest shortfalls and surpluses with which the market would clear. It is empty
   * where no power can help, as when a resource contradicts itself.
   */
  public List<Imbalance> imbalances() {
    return imbalances;
  }

  /** Returns, in words, the limits that keep the imbalances from being smaller. */
  public List<String> bindingLimits() {
    return bindingLimits;
  }
}
