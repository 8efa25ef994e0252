package org.dayahead.market.io.internal.time;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.dayahead.market.io.internal.table.Row;

/** Works out how long rows with clock times last, from the distances between them. */
final class Steps {
  /**
   * Evenly spaced rows that last this long together have a step of their own, as where a market
   * moves to quarter hours.
   */
  private static final long LEAST_RUN_SECONDS = 3L * Stamp.HOUR;

  private Steps() {}

  /**
   * Returns labels, which must be in order, with their lengths. A stray reading between two marks
   * gets none.
   *
   * @param marksEnds whether a row reaches back from its label
   */
  static List<Label> withLengths(List<Label> labels, boolean marksEnds, long slotSeconds) {
    long[] walls = labels.stream().mapToLong(Label::wall).distinct().toArray();
    long step = commonest(distances(walls), slotSeconds);
    long phase = commonest(Arrays.stream(walls).map(wall -> Math.floorMod(wall, step)), 0);
    Map<Long, Long> ownSteps = new HashMap<>();
    for (int first = 0, last = 1; last < walls.length; first = last++) {
      long distance = walls[last] - walls[first];
      while (last + 1 < walls.length && walls[last + 1] - walls[last] == distance) {
        last++;
      }
      if (Stamp.HOUR % distance == 0 && walls[last] - walls[first] >= LEAST_RUN_SECONDS) {
        for (int index = first; index <= last; index++) {
          boolean spansRun = marksEnds ? index > first : index < last;
          if (spansRun || (marksEnds ? index == 0 : index == walls.length - 1)) {
            ownSteps.put(walls[index], distance);
          }
        }
      }
    }
    List<Label> measured = new ArrayList<>();
    for (Label label : labels) {
      measured.add(
          label.lasting(
              ownSteps.getOrDefault(
                  label.wall(), Math.floorMod(label.wall(), step) == phase ? step : 0)));
    }
    return measured;
  }

  static LongStream distances(long[] walls) {
    return IntStream.range(1, walls.length).mapToLong(index -> walls[index] - walls[index - 1]);
  }

  /**
   * Returns the most frequent number; of several, the preferred one, else a round one, else the
   * smallest.
   */
  static long commonest(LongStream numbers, long preferred) {
    Map<Long, Long> counts =
        numbers.boxed().collect(Collectors.groupingBy(number -> number, Collectors.counting()));
    return counts.entrySet().stream()
        .min(
            Comparator.comparingLong((Map.Entry<Long, Long> count) -> -count.getValue())
                .thenComparing(count -> count.getKey() != preferred)
                .thenComparing(count -> count.getKey() != 0 && Stamp.DAY % count.getKey() != 0)
                .thenComparingLong(Map.Entry::getKey))
        .map(Map.Entry::getKey)
        .orElse(preferred);
  }

  /**
   * Drops the rows that only other columns fill. RTE has a row for each quarter hour, but its
   * demand in every second one.
   */
  static List<Label> withoutBlankSubdivisions(List<Label> labels, Predicate<Row> isBlank) {
    List<Label> filled = labels.stream().filter(label -> !isBlank.test(label.row())).toList();
    if (filled.size() == labels.size() || filled.size() < 3) {
      return labels;
    }
    long step =
        commonest(
            distances(filled.stream().mapToLong(Label::wall).distinct().toArray()), Stamp.HOUR);
    boolean regular =
        Stamp.HOUR % step == 0 && filled.stream().allMatch(label -> label.wall() % step == 0);
    return regular ? labels.stream().filter(label -> label.wall() % step == 0).toList() : labels;
  }
}
