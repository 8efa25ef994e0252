package org.dayahead.market.internal.model;

import java.util.List;
import java.util.function.IntToDoubleFunction;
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

  /**
   * Returns a copy of a program that starts with this one's columns, with this one's squares and
   * pairs.
   */
  public Program startOf(LinearProgram whole) {
    Program program = new Program(whole.toBuilder());
    program.squares().addAll(squares);
    program.pairs().addAll(pairs);
    return program;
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
      Terms.copyRow(linear, row, builder, firstColumn);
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
   * Returns the most energy that the bounds of the columns from one on allow, leaving out what is
   * unlimited. It ranks scenarios.
   */
  double mostEnergy(int firstColumn) {
    double energy = 0;
    for (Terms injection : injections) {
      energy += injection.constant();
      for (int term = injection.size() - 1;
          term >= 0 && injection.column(term) >= firstColumn;
          term--) {
        double coefficient = injection.coefficient(term);
        double bound =
            coefficient > 0
                ? linear.upper(injection.column(term))
                : linear.lower(injection.column(term));
        energy += Double.isFinite(bound) ? coefficient * bound : 0;
      }
    }
    return energy;
  }
}
