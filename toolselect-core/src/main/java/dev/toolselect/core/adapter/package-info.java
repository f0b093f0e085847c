/** What the SDK and framework modules share. It is exported only to them, and is no API. */
@NullMarked
package dev.toolselect.core.adapter;

import org.jspecify.annotations.NullMarked;
