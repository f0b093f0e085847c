/**
 * Has a chat model write example requests for tools, once, into a file that people edit and commit.
 * Start at {@link dev.toolselect.core.enrich.Enricher}.
 */
@NullMarked
package dev.toolselect.core.enrich;

import org.jspecify.annotations.NullMarked;
