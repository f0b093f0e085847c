/** Rankers written against the public SPI alone. */
@NullMarked
package dev.toolselect.examples.rankers;

import org.jspecify.annotations.NullMarked;
