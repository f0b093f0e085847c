/** A request's texts, and the queries and tools that are tagged in them. Not exported. */
@NullMarked
package dev.toolselect.core.request.prompt;

import org.jspecify.annotations.NullMarked;
