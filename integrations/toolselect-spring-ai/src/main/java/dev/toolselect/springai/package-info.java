/**
 * Tool selection for Spring AI's {@code ChatClient}. Start at {@link
 * dev.toolselect.springai.ToolSelectionAdvisor}.
 */
@NullMarked
package dev.toolselect.springai;

import org.jspecify.annotations.NullMarked;
