package org.dayahead.market.ortools;

import org.dayahead.market.solver.Solver;

/**
 * The first-order solver PDLP, named {@code pdlp}. Its answers are approximate, so GLOP finishes
 * every solve: it moves PDLP's answer to a vertex, confirms any "infeasible", and takes all
 * re-solves.
 */
public final class PdlpSolver implements Solver {
  /** Creates the solver. It loads native code on first use. */
  public PdlpSolver() {}

  @Override
  public String name() {
    return "pdlp";
  }

  @Override
  public void load() {
    NativeLibrary.load();
  }

  @Override
  public boolean supportsIntegers() {
    return true;
  }

  @Override
  public Session open() {
    load();
    return new PdlpSession();
  }
}
