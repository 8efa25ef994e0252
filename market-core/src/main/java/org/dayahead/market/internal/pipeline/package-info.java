/** Calls the stages in turn, and tries the next plan where one fails. Not API. */
@NullMarked
package org.dayahead.market.internal.pipeline;

import org.jspecify.annotations.NullMarked;
