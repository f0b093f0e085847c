/** Micrometer meters for tool selection. */
@NullMarked
package dev.toolselect.micrometer;

import org.jspecify.annotations.NullMarked;
