/** Carries clients' messages over stdio and Streamable HTTP. No part of the API. */
@NullMarked
package dev.toolselect.mcp.gateway.transport;

import org.jspecify.annotations.NullMarked;
