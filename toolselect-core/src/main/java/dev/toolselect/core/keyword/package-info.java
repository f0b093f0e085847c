/** Internal: BM25 over one list of tools. */
@NullMarked
package dev.toolselect.core.keyword;

import org.jspecify.annotations.NullMarked;
