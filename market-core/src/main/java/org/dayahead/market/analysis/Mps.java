package org.dayahead.market.analysis;

import static java.util.stream.Collectors.joining;

import com.google.common.base.Ascii;
import com.google.common.base.CharMatcher;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import org.dayahead.market.InvalidMarketException;
import org.dayahead.market.Market;
import org.dayahead.market.internal.engine.SingleProgram;
import org.dayahead.market.internal.program.Names;
import org.dayahead.market.internal.program.Terms;
import org.dayahead.market.solver.LinearProgram;

/**
 * Exports a market as one linear program in free MPS, in MW and the market's currency, with names
 * such as {@code gas.outputMw.s0.t13}. The dual of a row {@code BUS.balance.tSLOT}, divided by the
 * slot's hours, is that bus's price.
 */
public final class Mps {
  private static final CharMatcher PLAIN =
      CharMatcher.inRange('!', '~').and(CharMatcher.noneOf("$*'\""));

  private final LinearProgram program;
  private final String[] columns;
  private final String[] rows;
  private final Appendable out;

  private Mps(Market market, Appendable out) {
    SingleProgram single = SingleProgram.plain(market);
    this.program = single.linear();
    this.columns = new String[program.variables()];
    this.rows = new String[program.rows()];
    this.out = out;
    single.name(into(columns), into(rows));
  }

  /**
   * Writes a market's program. It needs no solver.
   *
   * @throws InvalidMarketException if the market has a quadratic cost or a continuous uncertainty
   *     set
   */
  public static void write(Market market, Appendable out) throws IOException {
    new Mps(market, out).write(plain(market.name().isEmpty() ? "market" : market.name()));
  }

  /** Names cannot hold spaces, so two ids may come out alike; the later is numbered. */
  private static Names into(String[] names) {
    Set<String> used = new HashSet<>(Set.of("socialCost"));
    return (index, parts) -> {
      String name =
          Arrays.stream(parts)
              .filter(part -> !part.isEmpty())
              .map(Mps::plain)
              .collect(joining("."));
      while (!used.add(name)) {
        name += "~" + index;
      }
      names[index] = name;
    };
  }

  private static String plain(String text) {
    return Ascii.truncate(PLAIN.negate().replaceFrom(text, '_'), 60, "");
  }

  private void write(String name) throws IOException {
    out.append("NAME ").append(name).append("\nROWS\n N socialCost\n");
    Terms[] byColumn = Terms.array(columns.length);
    for (int row = 0; row < rows.length; row++) {
      out.append(
              program.rowLower(row) == program.rowUpper(row)
                  ? " E "
                  : Double.isFinite(program.rowLower(row))
                      ? " G "
                      : Double.isFinite(program.rowUpper(row)) ? " L " : " N ")
          .append(rows[row])
          .append('\n');
      for (int term = program.rowStart(row); term < program.rowStart(row + 1); term++) {
        byColumn[program.termVariable(term)].add(row, program.termCoefficient(term));
      }
    }
    out.append("COLUMNS\n");
    for (int column = 0; column < columns.length; column++) {
      entry(columns[column], "socialCost", program.cost(column));
      for (int term = 0; term < byColumn[column].size(); term++) {
        entry(
            columns[column],
            rows[byColumn[column].column(term)],
            byColumn[column].coefficient(term));
      }
    }
    writeRowBounds();
    writeColumnBounds();
    out.append("ENDATA\n");
  }

  private void writeRowBounds() throws IOException {
    out.append("RHS\n");
    entry("rhs", "socialCost", -program.offset());
    for (int row = 0; row < rows.length; row++) {
      double bound =
          Double.isFinite(program.rowLower(row)) ? program.rowLower(row) : program.rowUpper(row);
      if (bound != 0 && Double.isFinite(bound)) {
        entry("rhs", rows[row], bound);
      }
    }
    out.append("RANGES\n");
    for (int row = 0; row < rows.length; row++) {
      double width = program.rowUpper(row) - program.rowLower(row);
      if (width > 0 && Double.isFinite(width)) {
        entry("range", rows[row], width);
      }
    }
  }

  private void writeColumnBounds() throws IOException {
    out.append("BOUNDS\n");
    for (int column = 0; column < columns.length; column++) {
      if (Double.isInfinite(program.lower(column))) {
        out.append(Double.isInfinite(program.upper(column)) ? " FR bound " : " MI bound ")
            .append(columns[column])
            .append('\n');
      } else if (program.lower(column) != 0) {
        entry("LO bound", columns[column], program.lower(column));
      }
      if (Double.isFinite(program.upper(column))) {
        entry("UP bound", columns[column], program.upper(column));
      }
    }
  }

  private void entry(String first, String second, double value) throws IOException {
    out.append(' ')
        .append(first)
        .append(' ')
        .append(second)
        .append(' ')
        .append(Double.toString(value + 0.0))
        .append('\n');
  }
}
