/** An MCP server over a catalog, with which a model searches for tools and calls them. */
@NullMarked
package dev.toolselect.mcp.gateway;

import org.jspecify.annotations.NullMarked;
