package org.dayahead.market.ortools.internal;

import com.google.ortools.linearsolver.MPConstraintProto;
import com.google.ortools.linearsolver.MPModelProto;
import com.google.ortools.linearsolver.MPVariableProto;
import org.dayahead.market.solver.LinearProgram;

/** Writes a program as OR-Tools' message, which loads without a Java wrapper for each variable. */
public final class Protos {
  private Protos() {}

  /** Returns the program without its objective's constant. */
  public static MPModelProto of(LinearProgram program) {
    MPModelProto.Builder model = MPModelProto.newBuilder();
    MPVariableProto.Builder variable = MPVariableProto.newBuilder();
    for (int column = 0; column < program.variables(); column++) {
      model.addVariable(
          variable
              .setLowerBound(program.lower(column))
              .setUpperBound(program.upper(column))
              .setObjectiveCoefficient(program.cost(column))
              .setIsInteger(program.isInteger(column))
              .build());
    }
    for (int row = 0; row < program.rows(); row++) {
      MPConstraintProto.Builder constraint =
          MPConstraintProto.newBuilder()
              .setLowerBound(program.rowLower(row))
              .setUpperBound(program.rowUpper(row));
      for (int term = program.rowStart(row); term < program.rowStart(row + 1); term++) {
        constraint
            .addVarIndex(program.termVariable(term))
            .addCoefficient(program.termCoefficient(term));
      }
      model.addConstraint(constraint.build());
    }
    return model.build();
  }
}
