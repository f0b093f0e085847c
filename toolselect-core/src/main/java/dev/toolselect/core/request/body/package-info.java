/** What all formats share: the messages, the tool lists, and removing tools. Not exported. */
@NullMarked
package dev.toolselect.core.request.body;

import org.jspecify.annotations.NullMarked;
