/**
 * Questions about aggregators and cleared markets: the paper's cost function, the audit, sweeps and
 * studies, backtests, a verifier for resources, and MPS export. The interfaces of results may gain
 * methods: use them, but do not implement them.
 */
@NullMarked
package org.dayahead.market.analysis;

import org.jspecify.annotations.NullMarked;
