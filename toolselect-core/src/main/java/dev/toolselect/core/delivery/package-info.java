/** Internal: the search, the steady list, and the calls that reach the tools outside it. */
@NullMarked
package dev.toolselect.core.delivery;

import org.jspecify.annotations.NullMarked;
