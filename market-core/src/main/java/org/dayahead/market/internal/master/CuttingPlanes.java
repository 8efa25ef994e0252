package org.dayahead.market.internal.master;

import static java.lang.Double.NEGATIVE_INFINITY;
import static java.lang.Double.POSITIVE_INFINITY;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.dayahead.market.internal.program.Run;
import org.dayahead.market.internal.program.Solved;
import org.dayahead.market.solver.SolverResult;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Drives the positions that are modelled by cutting planes. Their net exports are confined to a box
 * around the best point so far, which keeps the method from zigzagging. It stops at a proof: the
 * master, with the box not binding, is a lower bound that the best point meets.
 */
final class CuttingPlanes {
  private static final Logger LOG = LoggerFactory.getLogger(CuttingPlanes.class);

  /**
   * Far below the error that is accepted in the cost, since prices settle later than the cost does.
   */
  private static final double GAP = 1e-9;

  /** The first box, as a share of the mean net export. */
  private static final double FIRST_RADIUS = 0.2;

  /** The box grows after a step that gains this share of what the model promised. */
  private static final double WELL_FORESEEN = 0.6;

  /** A box this many times the first that still binds means that the cost is unbounded. */
  private static final double ENDLESS = 1e12;

  private final Master master;
  private final Run run;
  private final List<CutPosition> positions;
  private List<double[]> centres;
  private double radius;
  private double escapePrice = 100;
  private double centreCost = POSITIVE_INFINITY;
  private double lowerBound = NEGATIVE_INFINITY;
  private @Nullable Solved best;
  private double bestCost = POSITIVE_INFINITY;
  private double costScale = 1;

  CuttingPlanes(Master master, List<CutPosition> positions, List<double[]> start, Run run) {
    this.master = master;
    this.positions = positions;
    this.centres = start;
    this.run = run;
    radius =
        FIRST_RADIUS
            * Math.max(
                1,
                start.stream()
                    .flatMapToDouble(Arrays::stream)
                    .map(Math::abs)
                    .average()
                    .orElseThrow());
  }

  Optimum solve() {
    evaluate(centres, null);
    double largestRadius = ENDLESS * radius;
    while (radius < largestRadius) {
      for (int index = 0; index < positions.size(); index++) {
        positions.get(index).confine(centres.get(index), radius, escapePrice);
      }
      Solved solved = master.relax();
      if (!solved.isOptimal()) {
        return Optimum.of(solved);
      }
      boolean confined = positions.stream().anyMatch(position -> position.isConfined(solved));
      double promised = solved.objective();
      lowerBound = confined ? lowerBound : Math.max(lowerBound, promised);
      boolean spent = isMet(promised) || !tryPoint(solved, confined);
      run.reportRound((bestCost - lowerBound) / costScale);
      LOG.debug(
          "Cutting planes: model {}, best {}, radius {}, confined {}, gap {}",
          promised,
          bestCost,
          radius,
          confined,
          (bestCost - promised) / costScale);
      if (spent || isMet(promised)) {
        if (!confined && best != null) {
          return new Optimum(best, solved);
        }
        // Nothing better lies in the box, yet it binds.
        radius *= 4;
        escapePrice *= 2;
      }
    }
    return Optimum.of(
        new Solved(
            master.program().linear().build(), SolverResult.of(SolverResult.Status.UNBOUNDED)));
  }

  private boolean isMet(double bound) {
    return bestCost - bound <= GAP * costScale;
  }

  /**
   * Finds a point's true cost, moves the box by how well the model foresaw it, and returns whether
   * anything was learnt.
   */
  private boolean tryPoint(Solved solved, boolean confined) {
    List<double[]> exports =
        positions.stream().map(position -> position.netExport(solved::value)).toList();
    List<CutPosition.Evaluation> evaluations = evaluate(exports, solved);
    double promised = solved.objective();
    double others =
        promised - positions.stream().mapToDouble(position -> position.modelCost(solved)).sum();
    double cost = others + evaluations.stream().mapToDouble(CutPosition.Evaluation::cost).sum();
    boolean delivered = evaluations.stream().allMatch(CutPosition.Evaluation::delivered);
    if (delivered && cost < bestCost) {
      best = solved;
      bestCost = cost;
      // Where costs cancel, the gap is still held relative to their sum.
      double gross =
          Math.abs(others) + evaluations.stream().mapToDouble(each -> Math.abs(each.cost())).sum();
      costScale = Math.max(Math.max(1e-2, Math.abs(cost)), 1e-2 * gross);
    }
    double achieved = (centreCost - cost) / (centreCost - promised);
    if (cost < centreCost || centreCost <= promised) {
      radius *= confined && achieved > WELL_FORESEEN ? 2 : 1;
      centres = exports;
      centreCost = cost;
    } else if (delivered) {
      radius /= 2;
    }
    return evaluations.stream().anyMatch(CutPosition.Evaluation::grew);
  }

  private List<CutPosition.Evaluation> evaluate(List<double[]> exports, @Nullable Solved solved) {
    List<Runnable> tasks = new ArrayList<>();
    for (int index = 0; index < positions.size(); index++) {
      tasks.addAll(positions.get(index).evaluate(exports.get(index), run));
    }
    run.inParallel(tasks);
    List<CutPosition.Evaluation> evaluations = new ArrayList<>();
    for (int index = 0; index < positions.size(); index++) {
      evaluations.add(positions.get(index).learn(exports.get(index), solved, run));
    }
    return evaluations;
  }
}
