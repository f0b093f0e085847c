package dev.toolselect.mcp.connection;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.toolselect.core.text.Excerpt;
import java.io.File;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Gets text to a child that the JVM would turn into question marks, as it does under LANG=C.
 *
 * <p>The text travels as octal escapes, which a fixed shell script decodes before it replaces
 * itself with the program. The shell never reads the text as code, and values of variables stay off
 * the command line.
 */
final class Utf8Launch {
  // The x keeps the shell from dropping line breaks at the end.
  private static final String VARIABLE = "_text=$(printf %bx \"$NAME\"); NAME=${_text%x}; ";
  private static final String ARGUMENTS =
      "for _each do _text=$(printf %bx \"$_each\"); shift; set -- \"$@\" \"${_text%x}\"; done; exec \"$@\"";

  private Utf8Launch() {}

  /** JDK 17 encodes a command line in the default charset, and later ones as file names. */
  static boolean canEncode(String text) {
    Charset names = Charset.forName(System.getProperty("sun.jnu.encoding", "UTF-8"));
    return File.separatorChar == '\\'
        || Stream.of(Charset.defaultCharset(), names).allMatch(c -> c.newEncoder().canEncode(text));
  }

  /** Returns a command that first enters a folder. A path's URI has its bytes in any locale. */
  static List<String> inFolder(Path folder, List<String> command) {
    String script = "cd -P \"$1\" && shift && exec \"$@\"";
    return Stream.concat(
            Stream.of("/bin/sh", "-c", script, "sh", folder.toUri().getPath()), command.stream())
        .toList();
  }

  /** Returns the command to run, and changes the child's variables to suit. */
  static List<String> wrap(List<String> command, Map<String, String> env, Map<String, String> child)
      throws Failure {
    if (Stream.of(command, env.keySet(), env.values())
        .flatMap(Collection::stream)
        .allMatch(Utf8Launch::canEncode)) {
      return command;
    }
    StringBuilder script = new StringBuilder();
    for (Map.Entry<String, String> variable : env.entrySet()) {
      if (!variable.getKey().matches("[A-Za-z_]\\w*")) { // A shell may drop any other.
        throw new Failure(
            "could not be started: this JVM's charset cannot express its arguments or env beside the variable %s; run it with LC_ALL=C.UTF-8"
                .formatted(Excerpt.quoted(variable.getKey())));
      }
      if (!canEncode(variable.getValue())) {
        child.put(variable.getKey(), escaped(variable.getValue()));
        script.append(VARIABLE.replace("NAME", variable.getKey()));
      }
    }
    List<String> wrapped = new ArrayList<>(List.of("/bin/sh", "-c", script + ARGUMENTS, "sh"));
    command.forEach(argument -> wrapped.add(escaped(argument)));
    return wrapped;
  }

  private static String escaped(String text) {
    StringBuilder escaped = new StringBuilder();
    for (byte each : text.getBytes(UTF_8)) {
      if (each < 0 || each == '\\') {
        escaped.append("\\0").append(Integer.toOctalString(each & 0xff));
      } else {
        escaped.append((char) each);
      }
    }
    return escaped.toString();
  }
}
