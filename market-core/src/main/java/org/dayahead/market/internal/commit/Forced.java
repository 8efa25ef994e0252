package org.dayahead.market.internal.commit;

import java.util.BitSet;

/** The slots in which a dive holds a unit on, and off. It is immutable. */
record Forced(BitSet on, BitSet off) {
  static final Forced NONE = new Forced(new BitSet(), new BitSet());

  Forced and(Forced more) {
    return new Forced(union(on, more.on), union(off, more.off));
  }

  private static BitSet union(BitSet first, BitSet second) {
    BitSet union = (BitSet) first.clone();
    union.or(second);
    return union;
  }

  boolean allows(BitSet pattern) {
    return on.stream().allMatch(pattern::get) && !off.intersects(pattern);
  }
}
