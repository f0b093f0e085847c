/** Replays recorded runs into a simulated provider that caches, bills and rejects requests. */
@NullMarked
package dev.toolselect.core.eval.bill;

import org.jspecify.annotations.NullMarked;
