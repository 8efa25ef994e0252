package org.dayahead.market.internal.master;

import org.dayahead.market.internal.program.Solved;
import org.dayahead.market.solver.SolverResult;

/**
 * The outcome of a master program.
 *
 * @param point holds the best schedules
 * @param proof holds a lower bound that they meet, and its duals. It is another solve than the
 *     point only under cutting planes.
 */
public record Optimum(Solved point, Solved proof) {
  public static Optimum of(Solved solved) {
    return new Optimum(solved, solved);
  }

  public SolverResult.Status status() {
    return proof.result().status();
  }
}
