/** Internal: vectors, and the cosines of a query to many of them. */
@NullMarked
package dev.toolselect.core.vector;

import org.jspecify.annotations.NullMarked;
