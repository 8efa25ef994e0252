package org.dayahead.market.internal.compile;

import static java.lang.Double.POSITIVE_INFINITY;

import com.google.common.primitives.Doubles;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.dayahead.market.PiecewiseLinear;
import org.dayahead.market.internal.program.Program;
import org.dayahead.market.internal.program.ProgramBuilder;
import org.dayahead.market.internal.program.Rows;
import org.dayahead.market.internal.program.Terms;
import org.dayahead.market.solver.LinearProgram;
import org.jspecify.annotations.Nullable;

/** Joins the formulations of an aggregator's resources into one scaled program. */
final class Assembler {
  private final Units units;
  private final ProgramBuilder program;
  private final Deliverables deliverables;
  private final Terms[] supplies;
  private final List<Placement> placements = new ArrayList<>();

  Assembler(Units units, Deliverables deliverables) {
    this.units = units;
    this.deliverables = deliverables;
    this.program = new ProgramBuilder();
    this.supplies = Terms.array(deliverables.count());
    if (deliverables.hasAllowance()) {
      // A scenario need not use up its allowance.
      supplies[deliverables.of(Product.ALLOWANCE).first()].add(
          program.linear().addVariable(0, POSITIVE_INFINITY, 0), -1);
    }
  }

  /** Goes on from the part that all scenarios share. */
  Assembler(ScenarioProgram shared) {
    this.units = shared.units();
    this.deliverables = shared.deliverables();
    this.program = shared.program().toBuilder();
    this.supplies = Terms.array(deliverables.count());
    for (int quantity = 0; quantity < supplies.length; quantity++) {
      supplies[quantity].addAll(shared.supplies().get(quantity), 0);
    }
    placements.addAll(shared.placements());
  }

  /**
   * Adds formulations and returns the program.
   *
   * @param compact whether to drop fixed variables and pool equal ones. Parts that differ by
   *     scenario are not compacted, so that all scenarios keep one matrix and can share a warm
   *     start.
   */
  ScenarioProgram assemble(List<Formulation> formulations, boolean compact) {
    Pools pools = compact ? new Pools() : null;
    for (Formulation formulation : formulations) {
      placements.add(new Placer(formulation, pools).place());
    }
    return new ScenarioProgram(
        units, deliverables, program.build(), List.of(supplies), List.copyOf(placements));
  }

  /** Columns that do nothing but give power in one slot, one for each slot and cost. */
  private final class Pools {
    private final Terms[] costs = Terms.array(deliverables.slots());
    private final Terms[] widths = Terms.array(deliverables.slots());

    int join(int slot, double cost, double width) {
      for (int pool = 0; pool < costs[slot].size(); pool++) {
        if (costs[slot].coefficient(pool) == cost) {
          widths[slot].addToCoefficient(pool, width);
          program.linear().setBounds(costs[slot].column(pool), 0, widths[slot].coefficient(pool));
          return costs[slot].column(pool);
        }
      }
      int column = program.linear().addVariable(0, width, cost);
      costs[slot].add(column, cost);
      widths[slot].add(column, width);
      supplies[slot].add(column, 1);
      return column;
    }
  }

  /** Places one formulation. */
  private final class Placer {
    private static final int UNUSED = -1;
    private static final int NOT_POOLED = -2;

    /** Pooling with a far bound would round a narrow neighbour's share away. */
    private static final double LARGEST_POOLED = 1e4;

    private final Formulation formulation;
    private final LinearProgram source;
    private final LinearProgram.Builder target = program.linear();
    private final @Nullable Pools pools;
    private final double[] constants;
    private final int[] firstPiece;
    private final Terms pieceWidths = new Terms();
    private final BitSet needsColumn = new BitSet();
    private final int[] poolSlot;

    Placer(Formulation formulation, @Nullable Pools pools) {
      this.formulation = formulation;
      this.source = formulation.linear();
      this.pools = pools;
      this.constants = new double[source.variables()];
      this.firstPiece = new int[source.variables() + 1];
      this.poolSlot = new int[source.variables()];
    }

    Placement place() {
      findPoolSlots();
      PiecewiseLinear[] curves = new PiecewiseLinear[source.variables()];
      formulation.curves().forEach(curve -> curves[curve.variable()] = curve.cost());
      target.addOffset(source.offset() / units.money());
      for (int variable = 0; variable < curves.length; variable++) {
        if (curves[variable] == null) {
          addPiece(variable, source.lower(variable), source.upper(variable), 0);
        } else {
          addPieces(variable, curves[variable]);
        }
        firstPiece[variable + 1] = pieceWidths.size();
      }
      int firstRow = target.rows();
      addRows();
      addSupplies();
      for (Formulation.Quadratic quadratic : formulation.quadratics()) {
        program
            .squares()
            .add(
                new Program.Square(
                    columnOf(quadratic.variable()),
                    quadratic.coefficient() * units.powerMw() / units.costPerMw(),
                    Program.Square.OBJECTIVE));
      }
      for (Program.Pair pair : formulation.pairs()) {
        program.pairs().add(new Program.Pair(columnOf(pair.first()), columnOf(pair.second())));
      }
      return new Placement(formulation, constants, firstPiece, pieceWidths, firstRow);
    }

    private int columnOf(int variable) {
      return pieceWidths.column(firstPiece[variable]);
    }

    /** Finds the variables that appear once only, as the power of one slot. */
    private void findPoolSlots() {
      formulation.quadratics().forEach(quadratic -> needsColumn.set(quadratic.variable()));
      for (Program.Pair pair : formulation.pairs()) {
        needsColumn.set(pair.first());
        needsColumn.set(pair.second());
      }
      Arrays.fill(poolSlot, UNUSED);
      for (int slot = 0; slot < deliverables.slots(); slot++) {
        Terms injection = formulation.injections().get(slot);
        for (int term = 0; term < injection.size(); term++) {
          int variable = injection.column(term);
          poolSlot[variable] =
              poolSlot[variable] == UNUSED && injection.coefficient(term) == 1 ? slot : NOT_POOLED;
        }
      }
      for (int term = 0; term < source.rowStart(source.rows()); term++) {
        poolSlot[source.termVariable(term)] = NOT_POOLED;
      }
      for (List<Terms> bySlot : formulation.reserves().values()) {
        bySlot.forEach(this::keepApart);
      }
      if (deliverables.hasAllowance()) {
        formulation.emissions().forEach(this::keepApart);
      }
    }

    private void keepApart(Terms supply) {
      for (int term = 0; term < supply.size(); term++) {
        poolSlot[supply.column(term)] = NOT_POOLED;
      }
    }

    /** The first piece runs from the variable's lower bound; each further one adds to it from 0. */
    private void addPieces(int variable, PiecewiseLinear curve) {
      double lower = source.lower(variable);
      double upper = source.upper(variable);
      List<Double> breakpoints = curve.breakpoints();
      List<Double> slopes = curve.slopes();
      int piece = 0;
      while (piece < breakpoints.size() && breakpoints.get(piece) <= lower) {
        piece++;
      }
      double end = piece < breakpoints.size() ? Math.min(upper, breakpoints.get(piece)) : upper;
      double inFirstPiece = Doubles.constrainToRange(0, lower, end);
      target.addOffset(
          (curve.valueAt(inFirstPiece) - slopes.get(piece) * inFirstPiece) / units.money());
      addPiece(variable, lower, end, slopes.get(piece));
      while (end < upper) {
        double start = end;
        piece++;
        end = piece < breakpoints.size() ? Math.min(upper, breakpoints.get(piece)) : upper;
        addPiece(variable, 0, end - start, slopes.get(piece));
      }
    }

    private void addPiece(int variable, double lowerMw, double upperMw, double slope) {
      double lower = lowerMw / units.powerMw();
      double upper = upperMw / units.powerMw();
      double cost = (source.cost(variable) + slope) / units.costPerMw();
      boolean poolable = poolSlot[variable] >= 0 && Math.max(-lower, upper) < LARGEST_POOLED;
      if (pools == null || needsColumn.get(variable) || (lower < upper && !poolable)) {
        pieceWidths.add(target.addVariable(lower, upper, cost), Placement.OWN_COLUMN);
        return;
      }
      constants[variable] += lower;
      target.addOffset(cost * lower);
      if (lower < upper) {
        pieceWidths.add(pools.join(poolSlot[variable], cost, upper - lower), upper - lower);
      }
    }

    private void addRows() {
      for (int row = 0; row < source.rows(); row++) {
        int placed = target.addRow(0, 0);
        double constant = 0;
        for (int term = source.rowStart(row); term < source.rowStart(row + 1); term++) {
          int variable = source.termVariable(term);
          constant += source.termCoefficient(term) * constants[variable];
          for (int piece = firstPiece[variable]; piece < firstPiece[variable + 1]; piece++) {
            target.addTerm(pieceWidths.column(piece), source.termCoefficient(term));
          }
        }
        target.setRowBounds(
            placed,
            source.rowLower(row) / units.powerMw() - constant,
            source.rowUpper(row) / units.powerMw() - constant);
      }
    }

    private void addSupplies() {
      for (int slot = 0; slot < deliverables.slots(); slot++) {
        addSupply(formulation.injections().get(slot), 1, supplies[slot]);
      }
      formulation
          .reserves()
          .forEach(
              (product, bySlot) -> {
                Rows quantities = deliverables.of(new Product.Reserve(product));
                for (int slot = 0; slot < quantities.count(); slot++) {
                  addSupply(bySlot.get(slot), 1, supplies[quantities.get(slot)]);
                }
              });
      if (deliverables.hasAllowance()) {
        for (Terms tonnes : formulation.emissions()) {
          addSupply(tonnes, -1, supplies[deliverables.of(Product.ALLOWANCE).first()]);
        }
      }
    }

    private void addSupply(Terms given, int sign, Terms supply) {
      supply.addConstant(sign * given.constant() / units.powerMw());
      for (int term = 0; term < given.size(); term++) {
        int variable = given.column(term);
        supply.addConstant(sign * given.coefficient(term) * constants[variable]);
        for (int piece = firstPiece[variable]; piece < firstPiece[variable + 1]; piece++) {
          if (pieceWidths.coefficient(piece) == Placement.OWN_COLUMN) {
            supply.add(pieceWidths.column(piece), sign * given.coefficient(term));
          }
        }
      }
    }
  }
}
