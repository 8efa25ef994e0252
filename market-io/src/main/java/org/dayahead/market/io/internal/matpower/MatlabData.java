package org.dayahead.market.io.internal.matpower;

import com.google.common.base.Ascii;
import com.google.common.base.CharMatcher;
import com.google.common.primitives.Doubles;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.dayahead.market.InvalidMarketException;
import org.dayahead.market.internal.text.Text;
import org.jspecify.annotations.Nullable;

/**
 * The literal assignments of a MATLAB function file. Anything that would have to be run is refused
 * by line.
 */
public final class MatlabData {
  private static final Pattern FUNCTION =
      Pattern.compile(
          "function[ \\t]+(?:\\[[ \\t]*(\\w+)[ \\t]*]|(\\w+))[ \\t]*=[ \\t]*([\\w-]+)[ \\t]*(?:\\([ \\t]*\\))?");
  private static final Pattern TARGET = Pattern.compile("([A-Za-z]\\w*)\\.([\\w.]+)[ \\t]*=");
  private static final Pattern ENDING = Pattern.compile("(?:end|endfunction|return)\\b");
  private static final Pattern NUMBER =
      Pattern.compile(
          "[+-]?(?:(?:\\d+(?:\\.(?!\\.\\.)\\d*)?|\\.\\d+)(?:[eEdD][+-]?\\d+)?|Inf|inf|NaN|nan)(?=[\\s,;\\]}%#]|\\.\\.\\.|$)");
  private static final Pattern QUOTED =
      Pattern.compile("'(?:[^'\\n]++|'')*+'|\"(?:[^\"\\n]++|\"\")*+\"");
  private static final Pattern BLOCK_COMMENT_MARK =
      Pattern.compile("[ \\t]*[%#]([{}])[ \\t]*(?=\\n|$)");

  private final String source;
  private final String text;
  private final Map<String, Value> fields = new LinkedHashMap<>();
  private String name = "";
  private String structName = "mpc";
  private int position;
  private int line = 1;

  /** A field's rows of numbers, or its text. */
  record Value(int line, List<MatrixRow> rows, String text) {}

  /** Parses a whole file. The source names it in messages. */
  public MatlabData(String source, String content) {
    this.source = source;
    this.text = content.replace("\r\n", "\n").replace('\r', '\n');
    boolean ended = false;
    for (skip("\n;,"); position < text.length(); skip("\n;,")) {
      Matcher matcher;
      if (!ended && fields.isEmpty() && name.isEmpty() && (matcher = match(FUNCTION)) != null) {
        structName = matcher.group(1) != null ? matcher.group(1) : matcher.group(2);
        name = matcher.group(3);
      } else if (match(ENDING) != null) {
        ended = true;
      } else if (!ended
          && (matcher = match(TARGET)) != null
          && matcher.group(1).equals(structName)) {
        readAssignment(matcher.group(2));
      } else {
        throw notData();
      }
      skip("");
      if (position < text.length() && "\n;,".indexOf(text.charAt(position)) < 0) {
        throw notData();
      }
    }
  }

  /** Returns the function's name. */
  public String name() {
    return name;
  }

  Optional<Value> field(String field) {
    return Optional.ofNullable(fields.get(field));
  }

  Value required(String field) {
    return field(field)
        .orElseThrow(
            () ->
                new InvalidMarketException(
                    source
                        + ": "
                        + structName
                        + "."
                        + field
                        + " is missing; give a version 2 MATPOWER case with costs"));
  }

  private void readAssignment(String field) {
    skip("");
    int start = line;
    Value value;
    Matcher matcher;
    if (accept('[') || accept('{')) {
      value = new Value(start, readRows(field, text.charAt(position - 1) == '[' ? ']' : '}'), "");
    } else if ((matcher = match(QUOTED)) != null) {
      value =
          new Value(start, List.of(), matcher.group().substring(1, matcher.group().length() - 1));
    } else if ((matcher = match(NUMBER)) != null) {
      value =
          new Value(
              start,
              List.of(
                  new MatrixRow(source, field, 1, start, new double[] {number(matcher.group())})),
              matcher.group());
    } else {
      throw notData();
    }
    Value earlier = fields.put(field, value);
    if (earlier != null) {
      throw refuse(
          start,
          structName + "." + field + " is set again, after line " + earlier.line() + "; keep one");
    }
  }

  /** Reads a matrix, or passes over a cell array, whose names play no part in the market. */
  private List<MatrixRow> readRows(String field, char closer) {
    int opened = line;
    List<MatrixRow> rows = new ArrayList<>();
    List<Double> cells = new ArrayList<>();
    int rowLine = line;
    boolean afterComma = false;
    for (boolean closed = false; !closed; ) {
      skip("");
      Matcher matcher;
      if (position == text.length()) {
        throw refuse(opened, structName + "." + field + " is never closed; end it with " + closer);
      } else if ((matcher = match(NUMBER)) != null) {
        rowLine = cells.isEmpty() ? line : rowLine;
        cells.add(number(matcher.group()));
        afterComma = false;
      } else if (closer == '}' && match(QUOTED) != null) {
        afterComma = false;
      } else if (!afterComma && accept(',')) {
        afterComma = true;
      } else {
        closed = accept(closer);
        if (!closed && !accept(';') && !accept('\n')) {
          throw notData();
        }
        if (closer == ']' && !cells.isEmpty()) {
          addRow(
              rows, new MatrixRow(source, field, rows.size() + 1, rowLine, Doubles.toArray(cells)));
        }
        cells.clear();
        afterComma = false;
      }
    }
    return rows;
  }

  private static void addRow(List<MatrixRow> rows, MatrixRow row) {
    if (!rows.isEmpty() && row.width() != rows.get(0).width()) {
      throw row.refuse(
          "it has "
              + Text.count(row.width(), "number")
              + " but the first row has "
              + rows.get(0).width()
              + "; give all rows as many");
    }
    rows.add(row);
  }

  private static double number(String token) {
    String lower = token.toLowerCase(Locale.ROOT);
    return Double.parseDouble(
        lower.replace("inf", "Infinity").replace("nan", "NaN").replace('d', 'e'));
  }

  /** Passes over blanks, comments, continuations and the given separators. */
  private void skip(String separators) {
    while (position < text.length()) {
      char next = text.charAt(position);
      if ((position == 0 || text.charAt(position - 1) == '\n') && skipBlockComment()) {
        continue;
      }
      if (next == '%' || next == '#') {
        skipRestOfLine();
      } else if (text.startsWith("...", position)) {
        skipRestOfLine();
        accept('\n');
      } else if (separators.indexOf(next) >= 0
          || (next != '\n' && CharMatcher.whitespace().matches(next))) {
        accept(next);
      } else {
        return;
      }
    }
  }

  private boolean skipBlockComment() {
    int opened = line;
    int depth = 0;
    do {
      Matcher mark = BLOCK_COMMENT_MARK.matcher(text).region(position, text.length());
      boolean isMark = mark.lookingAt();
      if (depth == 0 && !(isMark && mark.group(1).equals("{"))) {
        return false;
      }
      depth += !isMark ? 0 : mark.group(1).equals("{") ? 1 : -1;
      skipRestOfLine();
    } while (depth > 0 && accept('\n'));
    if (depth > 0) {
      throw refuse(
          opened, "the block comment is never closed; end it with %} on a line of its own");
    }
    return true;
  }

  private void skipRestOfLine() {
    int end = text.indexOf('\n', position);
    position = end < 0 ? text.length() : end;
  }

  private boolean accept(char expected) {
    boolean found = position < text.length() && text.charAt(position) == expected;
    if (found) {
      position++;
      line += expected == '\n' ? 1 : 0;
    }
    return found;
  }

  private @Nullable Matcher match(Pattern pattern) {
    Matcher matcher = pattern.matcher(text).region(position, text.length());
    if (!matcher.lookingAt()) {
      return null;
    }
    position = matcher.end();
    return matcher;
  }

  private InvalidMarketException notData() {
    int start = position == 0 ? 0 : text.lastIndexOf('\n', position - 1) + 1;
    skipRestOfLine();
    return refuse(
        line,
        "'"
            + Ascii.truncate(text.substring(start, position).strip(), 70, "...")
            + "' is not plain data of a version 2 case, and code is not run; write the numbers out, or load the case in MATPOWER and save it with savecase");
  }

  InvalidMarketException refuse(int at, String problemAndFix) {
    return new InvalidMarketException(source + ", line " + at + ": " + problemAndFix);
  }
}
