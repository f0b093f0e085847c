/** JSON-RPC and the methods of MCP, for any transport. No part of the API. */
@NullMarked
package dev.toolselect.mcp.gateway.protocol;

import org.jspecify.annotations.NullMarked;
