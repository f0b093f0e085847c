package dev.toolselect.api;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Tells a selector more about a {@code @Tool} method of LangChain4j or Spring AI. The model sees
 * none of it, and a tool without it is selected too.
 *
 * <p>On a class it holds for each of the class's tools. A method's own category replaces the
 * class's, and its lists add to the class's.
 */
@Documented
@Inherited
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.METHOD, ElementType.TYPE})
public @interface Selectable {
  /**
   * Returns the {@linkplain ToolDefinition#category() category}. By default it is the simple name
   * of the class that declares the method.
   *
   * <p>A selector looks for the tool that finds another's ids in the same category first.
   */
  String category() default "";

  /** Returns things that users say when they need the tool. */
  String[] examples() default {};

  /** Returns the names of the tools that must be sent whenever this one is. */
  String[] prerequisites() default {};

  /** Returns whether the tool is sent whatever its score, unless the selector excludes it. */
  boolean alwaysSend() default false;
}
