package org.dayahead.market.io.internal.table;

import com.google.common.base.CharMatcher;
import java.text.Normalizer;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/** Tells what kind of thing a cell holds. */
public final class Cells {
  static final Pattern WITH_POINT = numberPattern("\\.", ",");
  static final Pattern WITH_COMMA = numberPattern(",", "\\.");
  private static final Pattern TIME_LIKE = Pattern.compile("^\\d+[-/.年]\\w+[-/.月]\\d|\\d:\\d\\d");

  /** Old DOS tools end a file with Ctrl-Z. */
  private static final CharMatcher BLANK =
      CharMatcher.whitespace().or(CharMatcher.anyOf("\u200b\ufeff\u001a")).precomputed();

  private static final CharMatcher IGNORED_IN_NAMES = BLANK.or(CharMatcher.is('_'));
  private static final Set<String> MISSING =
      Set.of(
          "", "-", "--", "---", "\u2013", "\u2014", ".", "n/e", "n/a", "n.a.", "na", "#n/a", "#nv",
          "<na>", "nan", "nd", "null", "none");

  private Cells() {}

  private static Pattern numberPattern(String mark, String group) {
    return Pattern.compile(
        "[+-]?(?="
            + mark
            + "?\\d)(\\d*|[1-9]\\d{0,2}(["
            + group
            + "' ])\\d{3}(\\2\\d{3}){0,6})("
            + mark
            + "\\d*)?([eE][+-]?\\d{1,3})?");
  }

  static String trimmed(String cell) {
    return BLANK.trimFrom(cell);
  }

  /** Returns a cell with full-width digits and typographic signs as their ASCII twins. */
  public static String plain(String cell) {
    return CharMatcher.ascii().matchesAllOf(cell)
        ? cell
        : Normalizer.normalize(cell, Normalizer.Form.NFKC)
            .replace('\u2212', '-')
            .replace('\u2019', '\'');
  }

  /**
   * Returns a name without what people vary: letter case, spaces, underscores and the width or
   * composition of characters.
   */
  public static String simplified(String name) {
    return IGNORED_IN_NAMES.removeFrom(plain(name)).toLowerCase(Locale.ROOT);
  }

  /** Returns whether a cell is a number under either decimal mark. */
  public static boolean isNumber(String cell) {
    String text = plain(cell);
    return WITH_POINT.matcher(text).matches() || WITH_COMMA.matcher(text).matches();
  }

  /** Returns whether a cell is empty, or holds a usual marker of a missing number. */
  public static boolean isMissing(String cell) {
    return cell.length() <= 4 && MISSING.contains(plain(cell).toLowerCase(Locale.ROOT));
  }

  /** Returns whether a cell looks like a number or a time, rather than a name. */
  static boolean isData(String cell) {
    return isNumber(cell) || TIME_LIKE.matcher(plain(cell)).find();
  }

  /** Returns a text as a case file spells it, for advice that can be copied. */
  public static String quoted(String text) {
    return '"'
        + text.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n").replace("\r", "\\r")
        + '"';
  }
}
