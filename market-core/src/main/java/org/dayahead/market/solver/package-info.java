/**
 * The solver interface: a sparse linear program in; a status, values and duals out. Only those who
 * add a solver need this package.
 */
@NullMarked
package org.dayahead.market.solver;

import org.jspecify.annotations.NullMarked;
