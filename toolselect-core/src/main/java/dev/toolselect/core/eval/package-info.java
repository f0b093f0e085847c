/**
 * Measures a selector. Start with {@link dev.toolselect.core.eval.Evaluator} for labelled queries,
 * and {@link dev.toolselect.core.eval.RunEvaluator} for recorded runs.
 */
@NullMarked
package dev.toolselect.core.eval;

import org.jspecify.annotations.NullMarked;
