package org.dayahead.market.solver;

import static java.lang.Double.NEGATIVE_INFINITY;
import static java.lang.Double.POSITIVE_INFINITY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;

class LinearProgramTest {
  @Test
  void aVariableStandsOnceInARow() {
    LinearProgram.Builder builder = LinearProgram.builder();
    int x = builder.addVariable(0, 1, 0);
    builder.addRow(0, 1);
    builder.addTerm(x, 2).addTerm(x, 3).addRow(0, 1);
    LinearProgram program = builder.addTerm(x, 7).build().toBuilder().addTerm(x, 1).build();
    assertThat(program.rowStart(2)).isEqualTo(2);
    assertThat(program.termCoefficient(0)).isEqualTo(5);
    assertThat(program.termCoefficient(1)).isEqualTo(8);
  }

  @Test
  void hugeBoundsBecomeInfiniteAndNanIsRefused() {
    LinearProgram.Builder builder = LinearProgram.builder();
    builder.addVariable(-1e31, Double.MAX_VALUE, 0);
    assertThat(builder.build().lower(0)).isEqualTo(NEGATIVE_INFINITY);
    assertThat(builder.build().upper(0)).isEqualTo(POSITIVE_INFINITY);
    assertThatThrownBy(() -> builder.setBounds(0, 0, Double.NaN))
        .isInstanceOf(IllegalArgumentException.class);
    assertThatThrownBy(() -> builder.setCost(0, Double.NaN))
        .isInstanceOf(IllegalArgumentException.class);
  }

  @Test
  void aFailedSolveHasNoDuals() {
    assertThatThrownBy(() -> SolverResult.of(SolverResult.Status.FAILED).dual(0))
        .isInstanceOf(IllegalStateException.class);
  }
}
