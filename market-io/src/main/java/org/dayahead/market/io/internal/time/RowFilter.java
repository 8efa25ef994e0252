package org.dayahead.market.io.internal.time;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.dayahead.market.io.internal.table.Row;
import org.dayahead.market.io.internal.table.Table;

/**
 * Picks series out of a long table.
 *
 * @param where the text that some columns must have
 * @param groupColumn the column that names each row's series, or -1
 * @param groups the series to keep; none means all
 */
public record RowFilter(Map<Integer, String> where, int groupColumn, Set<String> groups) {
  /** Returns whether a row belongs to a wanted series. */
  public boolean accepts(Row row) {
    for (Map.Entry<Integer, String> condition : where.entrySet()) {
      if (!row.cell(condition.getKey()).equals(condition.getValue())) {
        return false;
      }
    }
    return groups.isEmpty() || groups.contains(row.cell(groupColumn));
  }

  /** Returns the conditions by the names of their columns. */
  public Map<String, String> whereByName(Table table) {
    Map<String, String> byName = new LinkedHashMap<>();
    where.forEach((column, text) -> byName.put(table.name(column), text));
    return byName;
  }
}
