package dev.toolselect.mcp;

import org.jspecify.annotations.Nullable;

/** What a shaping's rules ask of one tool. */
final class Edits {
  final Parameters parameters = new Parameters();
  @Nullable String name;
  @Nullable String description;
  boolean alwaysExposed;
}
