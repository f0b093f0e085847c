/** What the catalog and the gateway both use. No part of the API. */
@NullMarked
package dev.toolselect.mcp.shared;

import org.jspecify.annotations.NullMarked;
