package dev.toolselect.core.request.provider;

import dev.toolselect.core.request.json.JsonSpan;
import java.util.List;

/**
 * The place before one of the model's turns, where tools may be added.
 *
 * @param after the last message that the model is to answer
 * @param present the messages there that already add or remove tools, or that can take the change
 */
public record Step(JsonSpan after, List<JsonSpan> present) {}
