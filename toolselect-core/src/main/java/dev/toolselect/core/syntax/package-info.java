/**
 * Internal: parses bytes into trees, and trees into tools. Exported only to the MCP module.
 *
 * <p>Everything that reads a user's JSON or YAML goes through {@link
 * dev.toolselect.core.syntax.DocumentParser}, so that encodings, limits and error messages are the
 * same everywhere.
 */
@NullMarked
package dev.toolselect.core.syntax;

import org.jspecify.annotations.NullMarked;
