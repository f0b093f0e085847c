/** The examples file with all that it holds, for those who read it and those who write it. */
@NullMarked
package dev.toolselect.core.format.examples;

import org.jspecify.annotations.NullMarked;
