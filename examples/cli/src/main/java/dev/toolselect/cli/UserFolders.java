package dev.toolselect.cli;

import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Where each platform keeps a user's files. There are none for a user without a home, as in some
 * containers.
 */
record UserFolders(Map<String, String> environment, String system, String userHome) {
  static final UserFolders OWN =
      new UserFolders(
          System.getenv(), System.getProperty("os.name"), System.getProperty("user.home"));

  Optional<Path> cache() {
    return folder("XDG_CACHE_HOME", "LOCALAPPDATA", "Library/Caches", ".cache")
        .map(path -> path.resolve("mcp"));
  }

  Optional<Path> config() {
    return folder("XDG_CONFIG_HOME", "APPDATA", "Library/Application Support", ".config")
        .map(path -> path.resolve("mcp.yaml"));
  }

  private Optional<Path> folder(String variable, String onWindows, String onMac, String elsewhere) {
    Optional<Path> usual =
        system.startsWith("Windows")
            ? absolute(environment.get(onWindows))
            : absolute(environment.getOrDefault("HOME", userHome))
                .map(home -> home.resolve(system.startsWith("Mac") ? onMac : elsewhere));
    return absolute(environment.get(variable))
        .or(() -> usual)
        .map(path -> path.resolve("toolselect"));
  }

  private static Optional<Path> absolute(@Nullable String name) {
    try {
      return Optional.ofNullable(name).map(Path::of).filter(Path::isAbsolute);
    } catch (InvalidPathException e) {
      return Optional.empty();
    }
  }
}
