/** What a model sees: the list of tools, and the gateway's own tools. No part of the API. */
@NullMarked
package dev.toolselect.mcp.gateway.tools;

import org.jspecify.annotations.NullMarked;
