/** Internal: turns names and prose into words and terms, and matches names against patterns. */
@NullMarked
package dev.toolselect.core.text;

import org.jspecify.annotations.NullMarked;
