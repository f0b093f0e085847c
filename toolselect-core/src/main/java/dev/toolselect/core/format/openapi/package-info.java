/** Reads the operations of an OpenAPI or Swagger description as tools. Not exported. */
@NullMarked
package dev.toolselect.core.format.openapi;

import org.jspecify.annotations.NullMarked;
