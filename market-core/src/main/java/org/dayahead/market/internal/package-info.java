/**
 * The engine. Not API.
 *
 * <p>A market passes through {@code compile}, {@code plan}, {@code optimise}, {@code commit},
 * {@code dispatch}, {@code price}, {@code settle} and {@code verify}, in that order; {@code
 * pipeline} calls them, and {@code diagnose} explains a market without an optimum. Each stage takes
 * values and returns values. The other packages are tools that the stages share.
 */
@NullMarked
package org.dayahead.market.internal;

import org.jspecify.annotations.NullMarked;
