package org.dayahead.market;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.ServiceLoader;
import org.dayahead.market.solver.Solver;

/** Finds the solvers on the class path. */
final class Solvers {
  private static final String DEFAULT_NAME = "glop";

  private Solvers() {}

  /** Returns GLOP, or else the first solver there is. */
  static Solver byDefault() {
    Map<String, Solver> solvers = all();
    return solvers.getOrDefault(DEFAULT_NAME, solvers.values().iterator().next());
  }

  static Solver named(String name) {
    Map<String, Solver> solvers = all();
    Solver solver = solvers.get(name.toLowerCase(Locale.ROOT));
    if (solver == null) {
      throw new SolverException(
          "There is no solver '" + name + "'; choose one of " + solvers.keySet());
    }
    return solver;
  }

  private static Map<String, Solver> all() {
    Map<String, Solver> solvers = new LinkedHashMap<>();
    // A pool's threads often have a context class loader that does not see the application's jars.
    for (ServiceLoader<Solver> loader :
        List.of(
            ServiceLoader.load(Solver.class, Solver.class.getClassLoader()),
            ServiceLoader.load(Solver.class))) {
      loader.forEach(solver -> solvers.putIfAbsent(solver.name(), solver));
    }
    if (solvers.isEmpty()) {
      throw new SolverException(
          "No solver is on the class path; add the dependency org.dayahead:market-solver-ortools, and if you build one jar, merge its META-INF/services files");
    }
    return solvers;
  }
}
