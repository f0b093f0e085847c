/** The tools of many MCP servers as one list, to select from and to call. */
@NullMarked
package dev.toolselect.mcp;

import org.jspecify.annotations.NullMarked;
