package dev.toolselect.mcp.config;

import dev.toolselect.core.format.FormatException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The NAME=value lines of a .env file, with comments, quotes and "export". Nothing is expanded. */
final class EnvFile {
  private static final Pattern LINE =
      Pattern.compile(
          "\\h*+(?:(?:export\\h++)?(?<name>[\\w.-]++)\\h*+=(?:"
              + "\\h*+\"(?<escaped>(?:[^\"\\\\]++|\\\\.)*+)\"\\h*+"
              + "|\\h*+'(?<literal>[^']*+)'\\h*+"
              + "|(?!\\h*+[\"'])(?<bare>(?:[^#\\n]++|(?<!\\h)#)*+)"
              + "))?(?:#[^\\n]*+)?(?:\\n|\\z)",
          Pattern.DOTALL);
  private static final Pattern ESCAPE = Pattern.compile("\\\\([n\"\\\\])");

  private EnvFile() {}

  static Map<String, String> parse(String text) {
    Map<String, String> values = new LinkedHashMap<>();
    Matcher line = LINE.matcher(text);
    for (int at = 0; at < text.length(); at = line.end()) {
      if (!line.region(at, text.length()).lookingAt()) {
        long number = 1 + text.chars().limit(at).filter(c -> c == '\n').count();
        throw new FormatException("line " + number + " is not NAME=value, or leaves a quote open");
      }
      if (line.group("name") != null) {
        values.put(line.group("name"), value(line));
      }
    }
    return values;
  }

  private static String value(Matcher line) {
    if (line.group("escaped") != null) {
      return ESCAPE
          .matcher(line.group("escaped"))
          .replaceAll(escape -> escape.group(1).equals("n") ? "\n" : "$1");
    }
    return line.group("literal") != null ? line.group("literal") : line.group("bare").strip();
  }
}
