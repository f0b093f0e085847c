/** A Spring Boot application that selects tools with the starter. */
@NullMarked
package dev.toolselect.examples.springai;

import org.jspecify.annotations.NullMarked;
