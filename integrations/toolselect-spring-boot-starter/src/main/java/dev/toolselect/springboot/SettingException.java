package dev.toolselect.springboot;

import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A property that stops the start. Its message holds no secret. */
final class SettingException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  SettingException(String key, String problem) {
    super("toolselect." + key + " " + problem);
  }

  /** Passes a property to a builder if it is set, and names it if the builder refuses. */
  static <T> void apply(String key, @Nullable T value, Consumer<T> setter) {
    if (value == null) {
      return;
    }
    try {
      setter.accept(value);
    } catch (IllegalArgumentException | IllegalStateException e) {
      throw new SettingException(key, "is invalid: " + e.getMessage());
    }
  }

  /** Ends a builder, and names its group of properties if they conflict. */
  static <T> T build(String group, Supplier<T> builder) {
    try {
      return builder.get();
    } catch (IllegalArgumentException | IllegalStateException e) {
      throw new SettingException(group + ".*", "do not fit together: " + e.getMessage());
    }
  }

  static String required(String key, @Nullable String value, String why) {
    if (value == null || value.isBlank()) {
      throw new SettingException(key, "must be set: " + why);
    }
    return value;
  }
}
