package org.dayahead.market.io.internal.time;

import com.google.common.collect.Comparators;
import com.google.common.collect.Streams;
import java.time.LocalDateTime;
import java.time.zone.ZoneOffsetTransition;
import java.time.zone.ZoneRules;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.dayahead.market.io.internal.table.Row;

/**
 * Turns a file's wall times into instants by the rules of its zone, through skipped and repeated
 * hours.
 */
final class LocalClock {
  /**
   * How many rows on either side of a repeated hour must be in order to show the file's direction.
   */
  private static final int NEIGHBOURS = 3;

  private final ZoneRules rules;
  private final List<Label> labels;
  private final Predicate<Row> isBlank;

  /** The labels without an offset that lie in a skipped or repeated hour. */
  private final Map<ZoneOffsetTransition, List<Label>> atChanges = new TreeMap<>();

  /**
   * @param labels in the order of their wall times
   */
  LocalClock(ZoneRules rules, List<Label> labels, Predicate<Row> isBlank) {
    this.rules = rules;
    this.labels = labels;
    this.isBlank = isBlank;
    for (Label label : labels) {
      ZoneOffsetTransition change =
          label.mark().offset() != null ? null : rules.getTransition(Label.local(label.wall()));
      if (change != null) {
        atChanges.computeIfAbsent(change, unused -> new ArrayList<>()).add(label);
      }
    }
  }

  /** Returns whether any skipped hour has a value, or any repeated hour comes only once. */
  boolean contradictsRules() {
    return missedChange(Long.MIN_VALUE, Long.MAX_VALUE).isPresent();
  }

  /** Returns the first clock change between two instants that the rows ignore. */
  Optional<ZoneOffsetTransition> missedChange(long from, long to) {
    return atChanges.entrySet().stream()
        .filter(at -> at.getKey().toEpochSecond() > from && at.getKey().toEpochSecond() < to)
        .filter(
            at ->
                at.getKey().isGap()
                    ? at.getValue().stream().anyMatch(label -> !isBlank.test(label.row()))
                    : at.getValue().stream().allMatch(this::isAlone))
        .map(Map.Entry::getKey)
        .findFirst();
  }

  private boolean isAlone(Label label) {
    return labels.stream().filter(other -> other.wall() == label.wall()).count() == 1;
  }

  /** Returns a label's instant, or nothing if the clocks skip it. */
  OptionalLong instantOf(Label label) {
    if (label.mark().offset() != null) {
      return OptionalLong.of(label.wall() - label.mark().offset().getTotalSeconds());
    }
    LocalDateTime local = Label.local(label.wall());
    ZoneOffsetTransition change = rules.getTransition(local);
    if (change != null && change.isGap()) {
      return OptionalLong.empty();
    }
    return OptionalLong.of(
        local.toEpochSecond(
            change != null && isSecondPass(label, change)
                ? change.getOffsetAfter()
                : rules.getOffset(local)));
  }

  /**
   * Goes by the marks where they differ, and else by the order of the rows. Where neither tells,
   * both rows get one instant.
   */
  private boolean isSecondPass(Label label, ZoneOffsetTransition change) {
    List<Label> repeated = atChanges.getOrDefault(change, List.of());
    ZoneMark.Pass pass = label.mark().pass();
    Label twin =
        repeated.stream()
            .filter(
                other ->
                    other.wall() == label.wall() && other.row().number() != label.row().number())
            .findFirst()
            .orElse(null);
    if (twin == null) {
      return pass == ZoneMark.Pass.SECOND;
    }
    if (twin.mark().pass() != pass) {
      return pass == ZoneMark.Pass.SECOND || twin.mark().pass() == ZoneMark.Pass.FIRST;
    }
    return direction(repeated) * (label.row().number() - twin.row().number()) > 0;
  }

  /**
   * Returns 1 if the rows around a repeated hour run forward in time, -1 if backward, and else 0.
   */
  private int direction(List<Label> repeated) {
    int first = labels.indexOf(repeated.get(0));
    int last = labels.indexOf(repeated.get(repeated.size() - 1));
    for (int sign : new int[] {1, -1}) {
      IntSummaryStatistics inside =
          repeated.stream().mapToInt(label -> sign * label.row().number()).summaryStatistics();
      Stream<Integer> before =
          labels.subList(Math.max(0, first - NEIGHBOURS), first).stream()
              .map(label -> sign * label.row().number());
      Stream<Integer> after =
          labels.subList(last + 1, Math.min(labels.size(), last + 1 + NEIGHBOURS)).stream()
              .map(label -> sign * label.row().number());
      if (Comparators.isInOrder(
          Streams.concat(before, Stream.of(inside.getMin(), inside.getMax()), after).toList(),
          Comparator.<Integer>naturalOrder())) {
        return sign;
      }
    }
    return 0;
  }
}
