/**
 * Reads tool lists, query files and examples files from JSON, JSON Lines and YAML.
 *
 * <p>The syntax and the encoding are recognised from the content. YAML needs the optional
 * dependency {@code org.yaml:snakeyaml}.
 */
@NullMarked
package dev.toolselect.core.format;

import org.jspecify.annotations.NullMarked;
