/** Spring Boot auto-configuration for tool selection. */
@NullMarked
package dev.toolselect.springboot;

import org.jspecify.annotations.NullMarked;
