package org.dayahead.market.internal.network;

import java.util.Arrays;
import org.dayahead.market.internal.algebra.FactorPattern;
import org.dayahead.market.internal.algebra.SparseLdl;
import org.dayahead.market.internal.algebra.SymmetricPattern;
import org.dayahead.market.internal.compile.Topology;
import org.dayahead.market.internal.compile.Units;
import org.dayahead.market.internal.run.Run;

/**
 * DC power flow: the flows that follow from the buses' injections. Each island's first bus takes up
 * any imbalance.
 */
final class PowerFlow {
  private static final int REFERENCE = -1;

  private final Topology topology;
  private final int[] equationOfBus;
  private final int equations;
  private final double[] susceptance;
  private final double[] shift;
  private final SparseLdl factor;

  /** Factorises a grid whose reactances {@linkplain Topology#hasRegularReactances are regular}. */
  PowerFlow(Topology topology, Units units, Run run) {
    this.topology = topology;
    equationOfBus = new int[topology.buses().size()];
    int count = 0;
    for (int bus = 0; bus < equationOfBus.length; bus++) {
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
    factor = factorise(run);
  }

  private SparseLdl factorise(Run run) {
    SymmetricPattern pattern = new SymmetricPattern(equations);
    double[] diagonal = new double[equations];
    double[] offDiagonal = new double[susceptance.length];
    for (int line = 0; line < susceptance.length; line++) {
      int from = equationOfBus[topology.from(line)];
      int to = equationOfBus[topology.to(line)];
      for (int end : new int[] {from, to}) {
        if (end != REFERENCE) {
          diagonal[end] += susceptance[line];
        }
      }
      if (susceptance[line] != 0 && from != REFERENCE && to != REFERENCE) {
        offDiagonal[pattern.add(from, to)] = -susceptance[line];
      }
    }
    SparseLdl factorised =
        new SparseLdl(FactorPattern.of(pattern, equations, Long.MAX_VALUE).orElseThrow());
    factorised.factorise(
        diagonal, offDiagonal, Arrays.stream(diagonal).map(Math::ulp).toArray(), run);
    return factorised;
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

  /** Returns a line's PTDFs: the share of each bus's injection that flows through it. */
  double[] ptdfs(int line) {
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
    factor.solve(rightSide);
    double[] angles = new double[equationOfBus.length];
    for (int bus = 0; bus < angles.length; bus++) {
      angles[bus] = equationOfBus[bus] == REFERENCE ? 0 : rightSide[equationOfBus[bus]];
    }
    return angles;
  }
}
