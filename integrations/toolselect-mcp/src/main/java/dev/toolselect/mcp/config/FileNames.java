package dev.toolselect.mcp.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URI;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.HexFormat;

/**
 * Between paths and text. Under the C locale the JVM can do neither for accented names, but the
 * escapes of a file URI stand for a path's bytes in any locale.
 */
final class FileNames {
  private FileNames() {}

  static String text(Path absolute) {
    String text = absolute.toString();
    return text.indexOf(Variables.GARBLED) < 0
        ? text
        : absolute.toUri().getPath().replaceFirst("/$", "");
  }

  /** Resolves a name against a folder, or throws an IllegalArgumentException that may quote it. */
  static Path path(String folder, String name) {
    try {
      return Path.of(folder).resolve(name);
    } catch (InvalidPathException e) {
      if (!folder.startsWith("/")) {
        throw e;
      }
      String whole = name.startsWith("/") ? name : folder + "/" + name;
      String escaped = HexFormat.of().withPrefix("%").formatHex(whole.getBytes(UTF_8));
      return Path.of(URI.create("file://" + escaped.replaceAll("(%2f)++", "/")));
    }
  }
}
