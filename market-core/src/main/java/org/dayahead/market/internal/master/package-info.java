/**
 * The program that chooses all schedules together, and the methods that grow it until it is exact.
 * Not API.
 */
@NullMarked
package org.dayahead.market.internal.master;

import org.jspecify.annotations.NullMarked;
