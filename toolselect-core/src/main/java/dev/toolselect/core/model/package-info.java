/** Internal: what a model's name says about changing its tools. */
@NullMarked
package dev.toolselect.core.model;

import org.jspecify.annotations.NullMarked;
