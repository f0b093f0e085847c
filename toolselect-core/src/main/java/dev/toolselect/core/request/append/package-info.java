/** Internal: adds tools after a request's history, so that its prefix never changes. */
@NullMarked
package dev.toolselect.core.request.append;

import org.jspecify.annotations.NullMarked;
