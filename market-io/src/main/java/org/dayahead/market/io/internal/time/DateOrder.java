package org.dayahead.market.io.internal.time;

/** The order of day, month and year in a date such as 01/02/2026. */
public enum DateOrder {
  DMY,
  MDY,
  YMD
}
