/** Reads the files in which MCP clients list their servers. */
@NullMarked
package dev.toolselect.mcp.config;

import org.jspecify.annotations.NullMarked;
