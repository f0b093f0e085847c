/** Internal: reads from a run the bounded texts that are worth ranking. */
@NullMarked
package dev.toolselect.core.run;

import org.jspecify.annotations.NullMarked;
