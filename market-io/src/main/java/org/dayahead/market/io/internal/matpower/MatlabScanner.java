package org.dayahead.market.io.internal.matpower;

import com.google.common.base.Ascii;
import com.google.common.base.CharMatcher;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.dayahead.market.InvalidMarketException;
import org.jspecify.annotations.Nullable;

/**
 * A position in the text of a MATLAB file. It passes over comments and continuations, and knows its
 * line.
 */
final class MatlabScanner {
  private static final Pattern BLOCK_COMMENT_MARK =
      Pattern.compile("[ \\t]*[%#]([{}])[ \\t]*(?=\\n|$)");

  private final String source;
  private final String text;
  private int position;
  private int line = 1;

  MatlabScanner(String source, String content) {
    this.source = source;
    this.text = content.replace("\r\n", "\n").replace('\r', '\n');
  }

  String source() {
    return source;
  }

  int line() {
    return line;
  }

  boolean atEnd() {
    return position == text.length();
  }

  /**
   * Returns a character ahead, or before for a negative offset. Beyond the text it is a line break.
   */
  char peek(int offset) {
    return position + offset >= 0 && position + offset < text.length()
        ? text.charAt(position + offset)
        : '\n';
  }

  boolean accept(char expected) {
    boolean found = !atEnd() && peek(0) == expected;
    if (found) {
      position++;
      line += expected == '\n' ? 1 : 0;
    }
    return found;
  }

  /** Passes over blanks and one character, which must be there. */
  void expect(char expected) {
    skip("");
    if (!accept(expected)) {
      throw notData();
    }
  }

  /** Passes over a pattern within one line, if it stands here. */
  @Nullable Matcher match(Pattern pattern) {
    Matcher matcher = pattern.matcher(text).region(position, text.length());
    if (!matcher.lookingAt()) {
      return null;
    }
    position = matcher.end();
    return matcher;
  }

  /** Passes over blanks, comments, continuations and the given separators. */
  void skip(String separators) {
    while (!atEnd()) {
      char next = peek(0);
      if (peek(-1) == '\n' && skipBlockComment()) {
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

  /** Refuses the current line as code that would have to be run. */
  InvalidMarketException notData() {
    return cannotEvaluate(
        "is not data or plain arithmetic of a version 2 case, and code is not run");
  }

  InvalidMarketException cannotEvaluate(String problem) {
    int start = position == 0 ? 0 : text.lastIndexOf('\n', position - 1) + 1;
    skipRestOfLine();
    return refuse(
        line,
        "'"
            + Ascii.truncate(text.substring(start, position).strip(), 70, "...")
            + "' "
            + problem
            + "; write the numbers out, or load the case in MATPOWER and save it with savecase");
  }

  InvalidMarketException refuse(int at, String problemAndFix) {
    return new InvalidMarketException(source + ", line " + at + ": " + problemAndFix);
  }
}
