package dev.toolselect.core.request.append;

import java.util.List;

/**
 * All that was added to a conversation up to one step.
 *
 * @param steps how many steps this covers
 * @param anchor the tool that is in view from the start, or ""
 * @param rebuilt whether some earlier request may have been sent with other additions
 */
record Sent(int steps, String anchor, List<Change> changes, boolean rebuilt) {}
