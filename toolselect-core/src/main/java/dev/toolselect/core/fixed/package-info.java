/** Tool lists that stay the same through a conversation, and the ways to the other tools. */
@NullMarked
package dev.toolselect.core.fixed;

import org.jspecify.annotations.NullMarked;
