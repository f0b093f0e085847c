package dev.toolselect.core.index;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolHints;
import dev.toolselect.core.text.Excerpt;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Immutable copies of callers' tools, by which a change is noticed. An optional value that is null
 * reads as absent, because application classes often leave such fields unset.
 */
final class Snapshots {
  private static final Class<?> IMMUTABLE = ToolDefinition.builder("any").build().getClass();

  private Snapshots() {}

  static boolean isImmutable(ToolDefinition tool) {
    return tool.getClass() == IMMUTABLE;
  }

  /** Returns the tool's present values. Its name must have been checked. */
  static ToolDefinition of(ToolDefinition tool) {
    if (isImmutable(tool)) {
      return tool;
    }
    ToolDefinition.Builder copy = ToolDefinition.builder(tool.name());
    try {
      return copy.from(tool).build();
    } catch (RuntimeException e) {
      throw new IllegalArgumentException(
          "the tool " + Excerpt.quoted(tool.name()) + " cannot be read: " + e.getMessage(), e);
    }
  }

  static boolean matches(ToolDefinition snapshot, ToolDefinition tool) {
    return snapshot.name().equals(tool.name())
        && snapshot.description().equals(text(tool.description()))
        && snapshot.inputSchema().equals(text(tool.inputSchema()))
        && snapshot.outputSchema().equals(text(tool.outputSchema()))
        && snapshot.category().equals(text(tool.category()))
        && same(snapshot.exampleQueries(), list(tool.exampleQueries()))
        && same(snapshot.prerequisites(), list(tool.prerequisites()))
        && snapshot.hints().equals(hints(tool.hints()));
  }

  private static boolean same(List<String> a, List<String> b) {
    return a.isEmpty() ? b.isEmpty() : a.equals(b); // Most are empty; equals makes iterators.
  }

  private static String text(@Nullable String value) {
    return value == null ? "" : value;
  }

  private static List<String> list(@Nullable List<String> value) {
    return value == null ? List.of() : value;
  }

  private static ToolHints hints(@Nullable ToolHints value) {
    return Objects.requireNonNullElse(value, ToolHints.none());
  }
}
