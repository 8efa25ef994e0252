package org.dayahead.market.io.internal;

import java.util.List;
import org.dayahead.market.Aggregator;
import org.dayahead.market.Clearing;
import org.dayahead.market.Generator;
import org.dayahead.market.Series;

/** When a committed generator is on in a result, as 1 or 0 in each slot. */
public record UnitStates(Aggregator aggregator, Generator generator, Series on) {
  /** Returns those of every committed generator, in the market's order. */
  public static List<UnitStates> of(Clearing clearing) {
    return clearing.aggregators().stream()
        .flatMap(
            result ->
                result.aggregator().resources(Generator.class).stream()
                    .filter(generator -> generator.commitment().isPresent())
                    .map(
                        generator ->
                            new UnitStates(
                                result.aggregator(),
                                generator,
                                result.scenario(0).of(generator).on())))
        .toList();
  }

  /** Returns 1 in the slots in which it starts, and 0 in the others. */
  public Series starts() {
    double initially = generator.commitment().orElseThrow().initiallyOn() ? 1 : 0;
    return Series.generate(
        on.size(), slot -> Math.max(0, on.get(slot) - (slot == 0 ? initially : on.get(slot - 1))));
  }
}
