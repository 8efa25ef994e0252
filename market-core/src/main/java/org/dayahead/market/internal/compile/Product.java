package org.dayahead.market.internal.compile;

/** What an aggregator sells firmly, and must then supply in every scenario. */
public enum Product {
  ENERGY
}
