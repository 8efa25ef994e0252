package org.dayahead.market.internal.master;

import java.util.Arrays;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.dayahead.market.internal.model.Block;
import org.dayahead.market.internal.model.CompiledAggregator;
import org.dayahead.market.internal.program.Solved;

/**
 * Solves a market with a few scenarios in place of many, which gives the full solve a good start.
 */
final class Sample {

  /** Below this many columns the full program is solved before a sample would pay. */
  private static final int LEAST_COLUMNS = 3000;

  private Sample() {}

  /**
   * Returns whether prices from a sample would speed up a program with all scenarios written out.
   */
  static boolean pays(List<CompiledAggregator> aggregators) {
    long written = 0;
    long sampled = 0;
    for (CompiledAggregator aggregator : aggregators) {
      int scenarios = aggregator.scenarios().size();
      if (aggregator.hasContinuousSet()
          || (scenarios > 1 && aggregator.aggregator().risk().level() > 0)) {
        return false;
      }
      written += (long) scenarios * aggregator.scenarios().get(0).linear().variables();
      sampled += (long) Math.min(scenarios, 2) * aggregator.scenarios().get(0).linear().variables();
    }
    return written >= Math.max(LEAST_COLUMNS, 3 * sampled);
  }

  /**
   * Returns a weight of 1 for the middle of the tail, as ranked by energy, and NaN for the
   * scenarios left out. The one with the least energy is there at a weight of 0, since it tends to
   * limit the schedule. Larger samples take longer than they save.
   */
  static double[] weights(CompiledAggregator compiled) {
    double[] probabilities = compiled.probabilities();
    double[] weights = new double[probabilities.length];
    Arrays.fill(weights, Double.NaN);
    Iterator<Integer> byEnergy = compiled.scenariosByEnergy().iterator();
    int middle = byEnergy.next();
    weights[middle] = 0;
    for (double covered = probabilities[middle];
        covered < (1 - compiled.aggregator().risk().level()) / 2;
        covered += probabilities[middle]) {
      middle = byEnergy.next();
    }
    weights[middle] = 1;
    return weights;
  }

  /**
   * Guesses the duals of a master with all scenarios: each scenario gets its probability's share of
   * the sample's.
   */
  static double[] guessDuals(Master full, Master sample, Solved optimum) {
    double[] guess = new double[full.program().linear().rows()];
    int row = 0;
    int sampleRow = 0;
    for (int index = 0; index < full.positions().size(); index++) {
      Position position = full.positions().get(index);
      Collection<Block> sampled = sample.positions().get(index).blocks().values();
      double[] probabilities = position.compiled.probabilities();
      while (row < position.blocks().values().iterator().next().firstRow()) {
        guess[row++] = optimum.dual(sampleRow++);
      }
      for (Map.Entry<Integer, Block> block : position.blocks().entrySet()) {
        row = position.endRow(block.getValue());
        for (Block drawn : sampled) {
          sampleRow = position.endRow(drawn);
          // Counted from the end, so that the delivery rows match even where scenarios differ in
          // shape.
          for (int back = 1;
              row - back >= block.getValue().firstRow() && sampleRow - back >= drawn.firstRow();
              back++) {
            guess[row - back] += probabilities[block.getKey()] * optimum.dual(sampleRow - back);
          }
        }
      }
    }
    while (row < guess.length) {
      guess[row++] = optimum.dual(sampleRow++);
    }
    return guess;
  }
}
