package dev.toolselect.core.adapter;

import dev.toolselect.api.Selectable;
import dev.toolselect.api.ToolDefinition;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the place where a tool is written says about it: its annotations, class or server. */
public record Declaration(
    String category, List<String> examples, List<String> prerequisites, boolean alwaysSend) {
  /** The declaration of a tool whose method and class are unknown. */
  public static final Declaration NONE = ofServer("");

  /** Returns that of an MCP server's tools. */
  public static Declaration ofServer(String name) {
    return new Declaration(name, List.of(), List.of(), false);
  }

  /**
   * Returns that of a tool method. The default category is the method's class and not the target's,
   * which may be a proxy with a generated name.
   *
   * @param target what the method is called on, or null if it is static
   */
  public static Declaration of(Method method, @Nullable Object target) {
    Class<?> owner = method.getDeclaringClass();
    Selectable ofTarget = target == null ? null : target.getClass().getAnnotation(Selectable.class);
    List<Selectable> nearestFirst =
        Stream.of(
                method.getAnnotation(Selectable.class),
                ofTarget != null ? ofTarget : owner.getAnnotation(Selectable.class))
            .filter(Objects::nonNull)
            .toList();
    return new Declaration(
        texts(nearestFirst, each -> new String[] {each.category()}).stream()
            .findFirst()
            .orElseGet(owner::getSimpleName),
        texts(nearestFirst, Selectable::examples),
        texts(nearestFirst, Selectable::prerequisites),
        nearestFirst.stream().anyMatch(Selectable::alwaysSend));
  }

  /** Starts a tool's definition. A prerequisite of a whole class may be one of its own tools. */
  public ToolDefinition.Builder define(String name) {
    return ToolDefinition.builder(name)
        .category(category)
        .exampleQueries(examples)
        .prerequisites(prerequisites.stream().filter(other -> !other.equals(name)).toList());
  }

  private static List<String> texts(
      List<Selectable> annotations, Function<Selectable, String[]> values) {
    return annotations.stream()
        .map(values)
        .flatMap(Stream::of)
        .map(String::strip)
        .filter(text -> !text.isEmpty())
        .distinct()
        .toList();
  }
}
