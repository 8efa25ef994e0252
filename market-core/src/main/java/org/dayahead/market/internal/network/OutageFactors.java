package org.dayahead.market.internal.network;

import org.dayahead.market.internal.compile.MarketModel;
import org.dayahead.market.internal.compile.Topology;
import org.dayahead.market.internal.run.Run;

/** Works out how a lost line's flow spreads over the others. One thread at a time may use it. */
final class OutageFactors {
  /** A smaller factor is rounding noise. */
  private static final double NEGLIGIBLE = 1e-10;

  /** Only reactances that cancel after the loss give a larger one. */
  private static final double LARGEST = 1e7;

  private final Topology topology;
  private final PowerFlow powerFlow;

  OutageFactors(MarketModel model, Run run) {
    this.topology = model.topology();
    this.powerFlow = new PowerFlow(topology, model.units(), run);
  }

  /**
   * Returns each line's share of the lost flow. To the other lines, a loss looks like the phase
   * shift that brings the flow to 0, which holds for any reactance.
   */
  double[] of(int outage) {
    boolean passive = topology.obeysKirchhoff(outage);
    double[] factors =
        passive
            ? powerFlow.circulation(outage)
            : powerFlow.transfer(topology.from(outage), topology.to(outage));
    double scale = passive ? -1 / factors[outage] : 1;
    for (int line = 0; line < factors.length; line++) {
      double factor = scale * factors[line];
      if (!(Math.abs(factor) < LARGEST)) {
        throw powerFlow.cancelling(outage);
      }
      factors[line] = Math.abs(factor) > NEGLIGIBLE ? factor : 0;
    }
    return factors;
  }
}
