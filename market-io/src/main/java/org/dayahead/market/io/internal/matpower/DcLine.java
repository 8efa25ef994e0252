package org.dayahead.market.io.internal.matpower;

import java.util.Optional;
import org.dayahead.market.Bus;
import org.dayahead.market.Line;
import org.jspecify.annotations.Nullable;

/**
 * A row of {@code dcline} that is in service. It is turned into a line only for a market that has
 * DC lines, so that what is not supported matters only there.
 *
 * @param cost its row of {@code dclinecost}, or null
 */
public record DcLine(MatrixRow row, Bus from, Bus to, @Nullable MatrixRow cost) {
  private String id() {
    return "dcline" + row.number();
  }

  /**
   * Returns the line under MATPOWER's rule, by which {@code (1 - LOSS1) × flow - LOSS0} arrives
   * whatever the flow's sign.
   */
  public Line line() {
    for (int column = 5; cost != null && column <= cost.width(); column++) {
      if (cost.finite(column, "a cost") != 0 && (cost.finite(1, "MODEL") == 2 || column % 2 == 0)) {
        throw cost.refuse(
            "a cost on a DC line in service is not supported; remove dclinecost, or leave the DC lines out with --no-dc-lines");
      }
    }
    double share = row.finite(17, "LOSS1");
    return row.locate(
        () ->
            Line.builder(id(), from, to)
                .lossShare(share)
                .linearLoss(share != 0)
                .minFlowMw(atFromEnd(row.limit(10, "PMIN"), share))
                .maxFlowMw(atFromEnd(row.limit(11, "PMAX"), share))
                .build());
  }

  /** A negative limit bounds the power at the other end. */
  private double atFromEnd(double limitMw, double share) {
    return limitMw >= 0 ? limitMw : (limitMw + fixedLossMw()) / (1 - share);
  }

  private double fixedLossMw() {
    return row.finite(16, "LOSS0");
  }

  /** Returns the fixed loss as a load at the {@code to} bus, if there is one. */
  public Optional<MatpowerGrid.Sited> fixedLoss() {
    return MatpowerGrid.load(row, to, id() + "-loss", fixedLossMw(), false);
  }
}
