package org.dayahead.market.internal.network;

import java.util.LinkedHashMap;
import java.util.Map;
import org.dayahead.market.Bus;
import org.dayahead.market.internal.program.Terms;

/** The power that enters each bus in each slot, as expressions in a program's columns. */
public final class Injections {
  private final Map<Bus, Terms[]> byBus = new LinkedHashMap<>();
  private final int slots;

  public Injections(int slots) {
    this.slots = slots;
  }

  public int slots() {
    return slots;
  }

  /** Returns a bus's expression in each slot, to read or to add to. */
  public Terms[] at(Bus bus) {
    return byBus.computeIfAbsent(bus, unused -> Terms.array(slots));
  }
}
