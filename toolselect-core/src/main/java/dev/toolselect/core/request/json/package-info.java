/** Finds values in JSON bytes without decoding them, and edits them in place. Not exported. */
@NullMarked
package dev.toolselect.core.request.json;

import org.jspecify.annotations.NullMarked;
