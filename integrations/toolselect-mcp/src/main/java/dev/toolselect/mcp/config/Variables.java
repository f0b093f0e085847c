package dev.toolselect.mcp.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The values of a file's variables: the caller's, then those that editors predefine. */
final class Variables {
  static final char GARBLED = '\uFFFD';

  private static final List<String> EDITOR_FOLDERS = List.of(".vscode", ".cursor");

  private final Map<String, String> given;
  private final Map<String, String> predefined = new HashMap<>();
  private final String folder;
  private final boolean inProject;

  Variables(Map<String, String> given, Path file) {
    this.given = given;
    Path whole = file.toAbsolutePath().normalize();
    Path parent = whole.resolveSibling("");
    boolean inEditorFolder = EDITOR_FOLDERS.stream().anyMatch(parent::endsWith);
    folder = FileNames.text(inEditorFolder ? parent.resolve("..").normalize() : parent);
    String home =
        value("HOME").or(() -> value("USERPROFILE")).orElse(System.getProperty("user.home"));
    // ~/.cursor/mcp.json serves every project, and must not open all of home to a server.
    boolean global = inEditorFolder && isSameFolder(home, folder);
    inProject = !global && (inEditorFolder || whole.endsWith(".mcp.json"));
    predefined.put("userHome", home);
    predefined.put("pathSeparator", File.separator);
    predefined.put("/", File.separator);
    if (!global) {
      predefined.put("workspaceFolder", folder);
    }
    value("workspaceFolder")
        .ifPresent(path -> predefined.put("workspaceFolderBasename", new File(path).getName()));
  }

  /** Returns the variable that answers one of VS Code's prompts. */
  static String ofInput(String id) {
    return "MCP_INPUT_" + id.toUpperCase(Locale.ROOT).replaceAll("[^A-Z0-9]", "_");
  }

  /** Takes the defaults of VS Code's prompts. */
  void addInputs(JsonNode inputs) {
    for (JsonNode input : inputs) {
      if (input.path("default").isTextual()) {
        predefined.put(ofInput(input.path("id").asText()), input.path("default").asText());
      }
    }
  }

  Optional<String> value(String name) {
    String value = given.get(name);
    if (value != null && value.indexOf(GARBLED) >= 0 && value.equals(System.getenv(name))) {
      return Optional.of(asUtf8(name).orElse(value));
    }
    return Optional.ofNullable(value == null ? predefined.get(name) : value);
  }

  /** Returns where relative paths start. */
  String workspace() {
    return value("workspaceFolder").orElse(folder);
  }

  /** Returns whether the file is a project's, whose servers expect to run in that project. */
  boolean isInProject() {
    return inProject;
  }

  private static boolean isSameFolder(String one, String other) {
    try {
      return Files.isSameFile(FileNames.path(other, one), FileNames.path(other, other));
    } catch (IOException | IllegalArgumentException e) {
      return false;
    }
  }

  /** Under the C locale the JVM garbles all but ASCII. Linux still has the bytes. */
  private static Optional<String> asUtf8(String name) {
    try {
      String all = new String(Files.readAllBytes(Path.of("/proc/self/environ")), UTF_8);
      return Stream.of(all.split("\0"))
          .filter(entry -> entry.startsWith(name + "="))
          .map(entry -> entry.substring(name.length() + 1))
          .findFirst();
    } catch (IOException e) {
      return Optional.empty();
    }
  }
}
