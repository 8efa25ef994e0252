package org.dayahead.market.internal.network;

import com.google.common.collect.Lists;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.dayahead.market.internal.model.Units;
import org.dayahead.market.internal.program.Terms;

/**
 * DC power flow: the flows that follow from the buses' injections. Each island's first bus takes up
 * any imbalance.
 */
final class PowerFlow {
  /** Beyond this ratio between reactances, flows computed from angles lose too many digits. */
  private static final double LARGEST_SPREAD = 1e6;

  private static final int REFERENCE = -1;

  private final Topology topology;
  private final int[] equationOfBus;
  private final int equations;
  private final double[] susceptance;
  private final double[] shift;
  private UnaryOperator<double[]> solver = UnaryOperator.identity();

  private PowerFlow(Topology topology, Units units) {
    this.topology = topology;
    equationOfBus = new int[topology.buses().size()];
    int count = 0;
    // Leaves first, which keeps the factors sparse.
    for (int bus : Lists.reverse(topology.treeOrder())) {
      equationOfBus[bus] = topology.isRoot(bus) ? REFERENCE : count++;
    }
    equations = count;
    susceptance = new double[topology.lines().size()];
    shift = new double[susceptance.length];
    for (int line = 0; line < susceptance.length; line++) {
      if (topology.obeysKirchhoff(line)) {
        susceptance[line] = 1 / topology.reactance(line);
        shift[line] = topology.shiftMw(line) / units.powerMw();
      }
    }
  }

  /**
   * Returns the power flow, or nothing where reactances are zero, negative or too far apart for it.
   */
  static Optional<PowerFlow> of(Topology topology, Units units) {
    DoubleSummaryStatistics reactances =
        IntStream.range(0, topology.lines().size())
            .filter(topology::obeysKirchhoff)
            .mapToDouble(topology::reactance)
            .summaryStatistics();
    if (reactances.getCount() == 0
        || reactances.getMin() <= reactances.getMax() / LARGEST_SPREAD
        || reactances.getMin() <= 0) {
      return Optional.empty();
    }
    PowerFlow flow = new PowerFlow(topology, units);
    Optional<UnaryOperator<double[]>> solver =
        ServiceLoader.load(SparseAlgebra.class, SparseAlgebra.class.getClassLoader())
            .findFirst()
            .flatMap(algebra -> algebra.factorise(flow.susceptanceMatrix()));
    solver.ifPresent(factors -> flow.solver = factors);
    return solver.isPresent() ? Optional.of(flow) : Optional.empty();
  }

  private List<Terms> susceptanceMatrix() {
    Terms[] rows = Terms.array(equations);
    for (int line = 0; line < susceptance.length; line++) {
      int[] ends = {equationOfBus[topology.from(line)], equationOfBus[topology.to(line)]};
      for (int row : ends) {
        for (int column : ends) {
          if (susceptance[line] != 0 && row != REFERENCE && column != REFERENCE) {
            rows[row].add(column, row == column ? susceptance[line] : -susceptance[line]);
          }
        }
      }
    }
    return List.of(rows);
  }

  /** Returns each line's flow, with 0 for lines that do not obey DC power flow. */
  double[] flows(double[] injectionByBus) {
    double[] injections = injectionByBus.clone();
    for (int line = 0; line < shift.length; line++) {
      injections[topology.from(line)] += susceptance[line] * shift[line];
      injections[topology.to(line)] -= susceptance[line] * shift[line];
    }
    double[] angles = angles(injections);
    double[] flows = new double[susceptance.length];
    for (int line = 0; line < flows.length; line++) {
      flows[line] =
          susceptance[line]
              * (angles[topology.from(line)] - angles[topology.to(line)] - shift[line]);
    }
    return flows;
  }

  /** Returns the share of each bus's injection that flows through a line. */
  double[] shiftFactors(int line) {
    double[] across = new double[equationOfBus.length];
    across[topology.from(line)] = susceptance[line];
    across[topology.to(line)] = -susceptance[line];
    return angles(across);
  }

  private double[] angles(double[] injectionByBus) {
    double[] rightSide = new double[equations];
    for (int bus = 0; bus < equationOfBus.length; bus++) {
      if (equationOfBus[bus] != REFERENCE) {
        rightSide[equationOfBus[bus]] = injectionByBus[bus];
      }
    }
    double[] solution = solver.apply(rightSide);
    double[] angles = new double[equationOfBus.length];
    for (int bus = 0; bus < angles.length; bus++) {
      angles[bus] = equationOfBus[bus] == REFERENCE ? 0 : solution[equationOfBus[bus]];
    }
    return angles;
  }
}
