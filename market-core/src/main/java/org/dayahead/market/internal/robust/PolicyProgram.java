package org.dayahead.market.internal.robust;

import static java.lang.Double.POSITIVE_INFINITY;

import java.util.Arrays;
import org.dayahead.market.Series;
import org.dayahead.market.internal.program.Terms;
import org.dayahead.market.solver.LinearProgram;

/**
 * The linear program for a dispatch that follows the deviations by a fixed rule: so much more of
 * each variable for each step up, and so much for each step down. A rule that delivers within a
 * cost proves that every realisation can. Finding none proves nothing, but where a series can hurt
 * in both directions, as a load can, this is far quicker than branching.
 */
final class PolicyProgram {
  private static final int STILL = -1;

  private final BudgetSet set;
  private final LinearProgram.Builder program = LinearProgram.builder();
  private final int moves;
  private final int firstRuleColumn;

  /** How each coordinate moves each entry of the response. */
  private final double[][] slopeOfEntry;

  /**
   * @param dispatch the forecast's elastic program, with any squares written out after it
   */
  PolicyProgram(BudgetSet set, LinearResponse response, LinearProgram dispatch, double costLimit) {
    this.set = set;
    this.moves = 2 * set.size();
    this.slopeOfEntry = new double[response.offsetEntry() + 1][set.size()];
    for (int coordinate = 0; coordinate < set.size(); coordinate++) {
      Terms slopes = response.slopes(coordinate);
      for (int term = 0; term < slopes.size(); term++) {
        slopeOfEntry[slopes.column(term)][coordinate] = slopes.coefficient(term);
      }
    }
    int excessCost = program.addVariable(0, POSITIVE_INFINITY, 1);
    firstRuleColumn = program.variables();
    Terms cost = new Terms();
    for (int column = 0; column < dispatch.variables(); column++) {
      double room = response.isImbalance(column) ? 0 : POSITIVE_INFINITY;
      for (int move = STILL; move < moves; move++) {
        program.addVariable(-room, room, 0);
      }
      cost.add(column, dispatch.cost(column));
    }
    for (int column = 0; column < dispatch.variables(); column++) {
      Terms alone = new Terms();
      alone.add(column, 1);
      if (!response.isImbalance(column)) {
        keepBetween(
            alone,
            dispatch.lower(column),
            dispatch.upper(column),
            column < response.columns() ? response.columnEntry(column, 1) : -1);
      }
    }
    for (int row = 0; row < dispatch.rows(); row++) {
      Terms terms = new Terms();
      for (int term = dispatch.rowStart(row); term < dispatch.rowStart(row + 1); term++) {
        terms.add(dispatch.termVariable(term), dispatch.termCoefficient(term));
      }
      keepBetween(
          terms,
          dispatch.rowLower(row),
          dispatch.rowUpper(row),
          row < response.rows() ? response.rowEntry(row, 1) : -1);
    }
    keepSide(
        cost,
        -1,
        costLimit - dispatch.offset(),
        Series.of(slopeOfEntry[response.offsetEntry()]).times(-1).toArray());
    program.addTerm(excessCost, 1);
  }

  /** Returns the program, whose minimum is by how much the best rule exceeds the cost. */
  LinearProgram build() {
    return program.build();
  }

  /**
   * Keeps a sum within bounds whose entries, if they can move, are {@code lowerEntry} and the next.
   */
  private void keepBetween(Terms terms, double lower, double upper, int lowerEntry) {
    double[] lowerSlopes = lowerEntry < 0 ? new double[set.size()] : slopeOfEntry[lowerEntry];
    double[] upperSlopes = lowerEntry < 0 ? lowerSlopes : slopeOfEntry[lowerEntry + 1];
    if (lower == upper && Arrays.equals(lowerSlopes, upperSlopes)) {
      for (int move = STILL; move < moves; move++) {
        double target = move == STILL ? lower : step(move, lowerSlopes);
        program.addRow(target, target);
        addRule(terms, move, 1);
      }
      return;
    }
    if (Double.isFinite(lower)) {
      keepSide(terms, 1, lower, lowerSlopes);
    }
    if (Double.isFinite(upper)) {
      keepSide(terms, -1, upper, upperSlopes);
    }
  }

  /**
   * Keeps a lower bound for 1, or an upper for -1, in the whole set. By duality the worst loss of
   * room is at most each budget at a price, plus what each coordinate loses beyond that price. The
   * row that compares that with the room comes last.
   */
  private void keepSide(Terms terms, int sign, double bound, double[] slopes) {
    Terms worstLoss = new Terms();
    for (BudgetSet.Group group : set.groups()) {
      int price =
          program.addVariable(
              0, group.budget() < group.end() - group.first() ? POSITIVE_INFINITY : 0, 0);
      worstLoss.add(price, group.budget());
      for (int coordinate = group.first(); coordinate < group.end(); coordinate++) {
        int beyond = program.addVariable(0, POSITIVE_INFINITY, 0);
        worstLoss.add(beyond, 1);
        for (int move = 2 * coordinate; move <= 2 * coordinate + 1; move++) {
          double reach = set.coordinate(coordinate).reach(direction(move));
          program.addRow(reach * sign * step(move, slopes), POSITIVE_INFINITY);
          addRule(terms, move, reach * sign);
          program.addTerm(price, reach).addTerm(beyond, 1);
        }
      }
    }
    program.addRow(sign * bound, POSITIVE_INFINITY);
    addRule(terms, STILL, sign);
    worstLoss.addToRow(program, 0, -1);
  }

  private static int direction(int move) {
    return move % 2 == 0 ? 1 : -1;
  }

  private static double step(int move, double[] slopes) {
    return direction(move) * slopes[move / 2];
  }

  private void addRule(Terms terms, int move, double factor) {
    for (int term = 0; term < terms.size(); term++) {
      program.addTerm(
          firstRuleColumn + terms.column(term) * (moves + 1) + move + 1,
          factor * terms.coefficient(term));
    }
  }
}
