/**
 * Short programs and custom resources to copy. They use the public API alone, and are not API
 * themselves.
 */
@NullMarked
package org.dayahead.market.examples;

import org.jspecify.annotations.NullMarked;
