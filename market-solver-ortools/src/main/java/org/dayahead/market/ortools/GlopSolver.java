package org.dayahead.market.ortools;

import org.dayahead.market.solver.Solver;

/** The simplex solver GLOP, named {@code glop}; the default. Integer programs go to SCIP. */
public final class GlopSolver implements Solver {
  /** Creates the solver. It loads native code on first use. */
  public GlopSolver() {}

  @Override
  public String name() {
    return "glop";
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
    return new SimplexSession();
  }
}
