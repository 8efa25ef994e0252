/**
 * The {@code market.jar} command. Its flags, exit statuses and files are API; its classes are not.
 */
@NullMarked
package org.dayahead.market.cli;

import org.jspecify.annotations.NullMarked;
