/** Internal: shields selections from plug-ins that fail, hang or are slow. */
@NullMarked
package dev.toolselect.core.guard;

import org.jspecify.annotations.NullMarked;
