package org.dayahead.market.internal.model;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.dayahead.market.internal.program.Program;
import org.dayahead.market.internal.program.Terms;
import org.dayahead.market.solver.LinearProgram;

/**
 * One aggregator's resources in one scenario, scaled.
 *
 * @param linear the resources' own constraints and their cost
 * @param injections the power that they give in each slot
 */
public record ScenarioProgram(
    Units units,
    LinearProgram linear,
    List<Terms> injections,
    List<Program.Square> squares,
    List<Program.Pair> pairs,
    List<Placement> placements) {
  /** Returns the program of one resource alone. */
  public static ScenarioProgram of(Formulation formulation, Units units) {
    return new Assembler(units, formulation.injections().size())
        .assemble(List.of(formulation), false);
  }

  /** Copies this program into a larger one, with its cost times a weight. */
  public Block embedIn(Program target, double weight) {
    LinearProgram.Builder builder = target.linear();
    int firstColumn = builder.variables();
    int firstRow = builder.rows();
    builder.addOffset(weight * linear.offset());
    for (int column = 0; column < linear.variables(); column++) {
      builder.addVariable(linear.lower(column), linear.upper(column), weight * linear.cost(column));
    }
    for (int row = 0; row < linear.rows(); row++) {
      builder.addRow(linear.rowLower(row), linear.rowUpper(row));
      for (int term = linear.rowStart(row); term < linear.rowStart(row + 1); term++) {
        builder.addTerm(firstColumn + linear.termVariable(term), linear.termCoefficient(term));
      }
    }
    for (Program.Square square : squares) {
      target
          .squares()
          .add(new Program.Square(firstColumn + square.base(), firstColumn + square.square()));
    }
    for (Program.Pair pair : pairs) {
      target.pairs().add(new Program.Pair(firstColumn + pair.first(), firstColumn + pair.second()));
    }
    return new Block(this, firstColumn, firstRow);
  }

  public double cost(double[] values) {
    double cost = linear.offset();
    for (int column = 0; column < values.length; column++) {
      cost += linear.cost(column) * values[column];
    }
    return cost;
  }

  public boolean overlaps(double[] values) {
    IntToDoubleFunction point = column -> values[column];
    for (Program.Pair pair : pairs) {
      if (pair.overlapsAt(point)) {
        return true;
      }
    }
    return false;
  }

  /**
   * Returns the most power that the bounds allow in a slot, leaving out what is unlimited. It ranks
   * scenarios.
   */
  public double mostPower(int slot) {
    Terms injection = injections.get(slot);
    double power = injection.constant();
    for (int term = 0; term < injection.size(); term++) {
      int column = injection.column(term);
      double coefficient = injection.coefficient(term);
      double bound = coefficient > 0 ? linear.upper(column) : linear.lower(column);
      power += Double.isFinite(bound) ? coefficient * bound : 0;
    }
    return power;
  }

  /** Returns the sum of {@link #mostPower} over the horizon. */
  public double mostEnergy() {
    return IntStream.range(0, injections.size()).mapToDouble(this::mostPower).sum();
  }
}
