/** Servers for this project's tests: PostgreSQL, MCP servers from npm, and a scripted model. */
@NullMarked
package dev.toolselect.testservers;

import org.jspecify.annotations.NullMarked;
