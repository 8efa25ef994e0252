package org.dayahead.market.io.internal.pypsa;

import java.util.Locale;
import java.util.function.Supplier;
import org.dayahead.market.InvalidMarketException;
import org.dayahead.market.Series;
import org.dayahead.market.internal.text.Text;

/**
 * One row of a list, such as a generator. An attribute comes from its series, else its column, else
 * its default.
 */
record Component(Folder folder, String list, int row) {
  String name() {
    return folder.file(list).name(row);
  }

  String text(String column) {
    return folder.file(list).cell(row, column);
  }

  boolean flag(String column, boolean absent) {
    return switch (text(column).strip().toLowerCase(Locale.ROOT)) {
      case "" -> absent;
      case "true", "1", "1.0" -> true;
      case "false", "0", "0.0" -> false;
      default ->
          throw refuse(
              column, "'" + text(column) + "' is neither True nor False; give one of them");
    };
  }

  boolean hasSeries(String attribute) {
    return folder.file(list + "-" + attribute).has(name());
  }

  /**
   * Returns an attribute in each snapshot. Rows are matched by position, and a blank is allowed
   * only where the default is NaN.
   */
  Series series(String attribute, double absent) {
    if (!hasSeries(attribute)) {
      double stated = folder.file(list).number(row, attribute, "'" + name() + "'");
      return Series.constant(Double.isNaN(stated) ? absent : stated);
    }
    CsvFile file = folder.file(list + "-" + attribute);
    if (file.size() != folder.slots()) {
      throw file.refuse(
          "it has "
              + Text.count(file.size(), "row")
              + " but there are "
              + Text.count(folder.slots(), "snapshot")
              + "; give one row for each");
    }
    Series series =
        Series.generate(
            file.size(),
            slot -> {
              double value = file.number(slot, name(), "snapshot " + slot);
              if (Double.isNaN(value) && !Double.isNaN(absent)) {
                throw file.refuse(name(), "snapshot " + slot, "it is blank; give a number");
              }
              return value;
            });
    return series.stream().distinct().count() == 1 ? Series.constant(series.get(0)) : series;
  }

  /** Returns an attribute that is supported only as one number. */
  double number(String attribute, double absent) {
    Series series = series(attribute, absent);
    if (!series.isConstant()) {
      throw refuse(attribute, "it varies over time, which is not supported; give one number");
    }
    return series.get(0);
  }

  /** Refuses an attribute that is supported only at its default. */
  void requireDefault(String attribute, double absent) {
    series(attribute, absent).stream()
        .filter(value -> Double.compare(value, absent) != 0)
        .findFirst()
        .ifPresent(
            value -> {
              throw refuse(
                  attribute, "it is " + Text.number(value) + ", which is not supported; remove it");
            });
  }

  void requireFalse(String column) {
    if (flag(column, false)) {
      throw refuse(column, "it is True, which is not supported; remove it");
    }
  }

  /**
   * Returns the set point of the power, with NaN where it is free. Before PyPSA 1.0 only a series
   * bound the optimisation.
   */
  Series setPointMw() {
    return !hasSeries("p_set") && folder.setting("pypsa_version").startsWith("0.")
        ? Series.constant(Double.NaN)
        : series("p_set", Double.NaN);
  }

  /** Returns a capacity, such as {@code p_nom}. An extendable one is its optimised value. */
  double nominal(String column) {
    if (!flag(column + "_extendable", false)) {
      return number(column, 0);
    }
    double optimised = number(column + "_opt", Double.NaN);
    if (Double.isNaN(optimised)) {
      throw refuse(
          column + "_extendable",
          "a clearing chooses no capacities, and there is no "
              + column
              + "_opt; optimise before you export, or set it to False");
    }
    folder.warn(
        "Extendable "
            + list
            + " are fixed at their "
            + column
            + "_opt, and their capital cost is left out",
        "'" + name() + "'");
    // A solver leaves values such as -1e-12.
    return optimised > -1e-6 ? Math.max(0, optimised) : optimised;
  }

  /** Builds its counterpart, and adds the file and name to a builder's refusal. */
  <T> T converted(Supplier<T> builder) {
    try {
      return builder.get();
    } catch (InvalidMarketException refusal) {
      throw String.valueOf(refusal.getMessage()).contains(".csv")
          ? refusal
          : folder
              .file(list)
              .refuse("'" + name() + "' has no counterpart. " + refusal.getMessage());
    }
  }

  InvalidMarketException refuse(String attribute, String problemAndFix) {
    return hasSeries(attribute)
        ? folder
            .file(list + "-" + attribute)
            .refuse(name(), attribute + " of '" + name() + "'", problemAndFix)
        : folder.file(list).refuse(attribute, "'" + name() + "'", problemAndFix);
  }
}
