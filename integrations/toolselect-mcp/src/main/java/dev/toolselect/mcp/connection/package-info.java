/**
 * The client's side of MCP on the wire. No part of the API.
 *
 * <p>It uses the SDK's values, but not its transports and sessions, which can neither cancel one
 * request, nor tell whether a failed one was delivered, nor end a child's descendants.
 */
@NullMarked
package dev.toolselect.mcp.connection;

import org.jspecify.annotations.NullMarked;
