/**
 * Internal: what is known of each tool and list, their vectors and keywords, and the measuring of
 * texts against them.
 */
@NullMarked
package dev.toolselect.core.index;

import org.jspecify.annotations.NullMarked;
