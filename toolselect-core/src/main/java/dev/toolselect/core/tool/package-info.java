/** Internal: recognises the tools and lists that were seen before, and what was read from them. */
@NullMarked
package dev.toolselect.core.tool;

import org.jspecify.annotations.NullMarked;
