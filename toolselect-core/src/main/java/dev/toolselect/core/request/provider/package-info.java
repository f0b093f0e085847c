/** Each provider's format, and the list that recognises them. Not exported. */
@NullMarked
package dev.toolselect.core.request.provider;

import org.jspecify.annotations.NullMarked;
