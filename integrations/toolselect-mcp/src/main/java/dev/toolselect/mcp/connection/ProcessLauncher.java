package dev.toolselect.mcp.connection;

import dev.toolselect.core.text.Excerpt;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Turns a server's command into what this system can start.
 *
 * <ul>
 *   <li>Messages are UTF-8 in any locale. Under {@code LANG=C}, a non-ASCII {@code cwd}, arguments
 *       and variables arrive intact too.
 *   <li>On Windows, {@code npx} finds {@code npx.cmd}. Such a launcher's arguments cannot hold
 *       quotes or line breaks, and {@code cmd.exe} expands {@code %NAME%} in them.
 * </ul>
 */
public final class ProcessLauncher {
  private static final Logger LOG = LoggerFactory.getLogger(ProcessLauncher.class);
  private static final boolean WINDOWS = File.separatorChar == '\\';

  /** What programs need to find their tools, files, locale and network, and no secret. */
  private static final Pattern INHERITED =
      Pattern.compile(
          "PATH|HOME|USER|LOGNAME|SHELL|TERM|TMPDIR|TZ|LANG|LC_ALL|LC_CTYPE"
              + "|APPDATA|LOCALAPPDATA|COMSPEC|HOMEDRIVE|HOMEPATH|PATHEXT|PROCESSOR_ARCHITECTURE"
              + "|PROGRAMDATA|PROGRAMFILES|SYSTEMDRIVE|SYSTEMROOT|TEMP|TMP|USERNAME|USERPROFILE|WINDIR"
              + "|SSL_CERT_(FILE|DIR)|NODE_EXTRA_CA_CERTS|NODE_USE_(SYSTEM_CA|ENV_PROXY)"
              + "|(REQUESTS|CURL|AWS)_CA_BUNDLE|GIT_SSL_CAINFO|(PIP|DENO)_CERT|UV_NATIVE_TLS"
              + "|(?i:(HTTPS?|ALL|NO)_PROXY)"
              + "|DOCKER_(HOST|CONTEXT|CONFIG|CERT_PATH|TLS|TLS_VERIFY|API_VERSION)|XDG_RUNTIME_DIR",
          WINDOWS ? Pattern.CASE_INSENSITIVE : 0);

  /** Matches a proxy URL with any user, who may be a token, and a DOCKER_HOST with a password. */
  private static final Pattern WITH_CREDENTIALS =
      Pattern.compile("(?is)(HTTPS?|ALL)_PROXY=.*@.*|DOCKER_HOST=\\w+://[^/]*:.*@.*");

  private ProcessLauncher() {}

  static ProcessBuilder prepare(List<String> command, Map<String, String> env, @Nullable Path cwd)
      throws Failure {
    if (cwd != null && !Files.isDirectory(cwd)) {
      throw new Failure("could not be started: its cwd is not a folder");
    }
    if (Stream.of(command, env.keySet(), env.values())
            .flatMap(Collection::stream)
            .anyMatch(text -> text.contains("\0"))
        || env.keySet().stream().anyMatch(name -> name.isEmpty() || name.contains("="))) {
      throw new Failure(
          "could not be started: its command or env has a NUL, or a variable's name is empty or has =");
    }
    ProcessBuilder builder = new ProcessBuilder();
    Map<String, String> variables = builder.environment();
    for (String name : inherit(variables, env)) {
      LOG.warn("{} holds credentials, so a server gets it only if its env names it", name);
    }
    Path folder = (cwd == null ? Path.of("") : cwd).toAbsolutePath();
    List<String> line = resolve(command, variables, folder, WINDOWS);
    if (cwd != null && Utf8Launch.canEncode(cwd.toString())) {
      builder.directory(cwd.toFile());
    } else if (cwd != null) {
      line = Utf8Launch.inFolder(cwd, line);
    }
    if (WINDOWS) {
      return builder.command(line);
    }
    List<String> whole = new ArrayList<>();
    // This replaces itself with the program, in a session by which its orphans can be found.
    Stream.of("/usr/bin/setsid", "/bin/setsid")
        .filter(program -> Files.isExecutable(Path.of(program)))
        .findFirst()
        .ifPresent(whole::add);
    whole.addAll(Utf8Launch.wrap(line, env, variables));
    return builder.command(whole);
  }

  /** Returns the folder in which a child would run, with links followed. */
  public static URI realFolder(@Nullable Path cwd) throws IOException {
    return (cwd == null ? Path.of("") : cwd).toRealPath().toUri();
  }

  /** Returns the variables that a child would get, its own and the inherited ones. */
  public static Map<String, String> variables(Map<String, String> env) {
    Map<String, String> variables = new TreeMap<>(System.getenv());
    inherit(variables, env);
    return variables;
  }

  /**
   * Returns the real path of a child's program and of whatever an argument names, as far as they
   * exist. A file, such as a script, also has its size and the time of its last change.
   */
  public static List<String> files(
      List<String> command, Map<String, String> env, @Nullable Path cwd) throws IOException {
    Path folder = (cwd == null ? Path.of("") : cwd).toAbsolutePath();
    List<String> line;
    try {
      line = resolve(command, variables(env), folder, WINDOWS);
    } catch (Failure e) { // Starting the server will say why.
      line = command;
    }
    List<String> files = new ArrayList<>();
    for (String word : line) {
      Optional<Path> named =
          path(folder, ".", word.replaceFirst("^-[\\w-]*+=", "")).filter(Files::exists);
      if (named.isPresent()) {
        Path real = named.get().toRealPath();
        files.add(
            Files.isRegularFile(real)
                ? real.toUri() + " " + Files.size(real) + " " + Files.getLastModifiedTime(real)
                : real.toUri().toString());
      }
    }
    return files;
  }

  /**
   * Cuts this process's variables down to those that a child gets, and adds the child's own.
   * Returns the names of those that are withheld only for the credentials in them.
   */
  static List<String> inherit(Map<String, String> variables, Map<String, String> own) {
    Set<String> names = variables.keySet();
    names.removeIf(name -> !INHERITED.matcher(name).matches() || own.containsKey(name));
    names.removeIf(name -> WINDOWS && own.keySet().stream().anyMatch(name::equalsIgnoreCase));
    List<String> withheld =
        names.stream()
            .filter(name -> WITH_CREDENTIALS.matcher(name + "=" + variables.get(name)).matches())
            .toList();
    withheld.forEach(names::remove);
    variables.putAll(own);
    return withheld;
  }

  /** Finds the program on the child's own PATH, and on Windows with its extension. */
  static List<String> resolve(
      List<String> command, Map<String, String> variables, Path folder, boolean windows)
      throws Failure {
    String name = command.get(0);
    if (!Utf8Launch.canEncode(name)) {
      return command; // The JVM cannot look for such a file.
    }
    Map<String, String> env =
        windows ? new TreeMap<>(String.CASE_INSENSITIVE_ORDER) : new HashMap<>();
    env.putAll(variables);
    boolean isPath = name.contains("/") || (windows && name.contains("\\"));
    String path = isPath ? "." : env.getOrDefault("PATH", "");
    List<String> endings = windows ? endings(name, env) : List.of("");
    for (String place : path.split(windows ? ";" : ":", -1)) {
      for (String ending : endings) {
        Optional<Path> program =
            path(folder, windows ? place.replace("\"", "") : place, name + ending)
                .filter(Files::isRegularFile);
        if (program.isPresent() && (windows || Files.isExecutable(program.get()))) {
          List<String> line = new ArrayList<>(command);
          line.set(0, program.map(Path::toString).filter(Utf8Launch::canEncode).orElse(name));
          return windows && line.get(0).matches("(?i).*\\.(cmd|bat)") ? forBatchFile(line) : line;
        }
      }
    }
    String word = name.strip().split("\\s", 2)[0]; // The rest may be arguments, with secrets.
    throw new Failure(
        "could not be started: there is no program "
            + Excerpt.quoted(word.equals(name) ? name : word + " ...")
            + (isPath ? "" : " on its PATH")
            + (word.equals(name) ? "" : "; arguments go apart from the command"));
  }

  /** Beside npx.cmd lies npx, a shell script that Windows cannot run. */
  private static List<String> endings(String name, Map<String, String> env) {
    List<String> known =
        List.of(
            env.getOrDefault("PATHEXT", ".com;.exe;.bat;.cmd").toLowerCase(Locale.ROOT).split(";"));
    List<String> runnable =
        known.stream().filter(end -> end.matches("\\.(com|exe|bat|cmd)")).toList();
    return runnable.stream().anyMatch(name.toLowerCase(Locale.ROOT)::endsWith)
        ? List.of("")
        : runnable;
  }

  private static Optional<Path> path(Path folder, String place, String name) {
    try {
      return Optional.of(folder.resolve(place).resolve(name)).filter(file -> !place.isEmpty());
    } catch (InvalidPathException e) {
      return Optional.empty();
    }
  }

  /** Windows hands a batch file's arguments to cmd.exe, where only quotes keep them text. */
  private static List<String> forBatchFile(List<String> line) throws Failure {
    for (int i = 1; i < line.size(); i++) {
      String argument = line.get(i);
      if (argument.matches("(?s).*[\"\r\n].*")) {
        String fault =
            "has a quote or a line break, which a .cmd or .bat file cannot take; use env";
        throw new Failure("could not be started: argument " + i + " " + fault);
      }
      if (argument.matches("(?s).*[&|<>^()].*")) {
        line.set(i, '"' + argument.replaceAll("(\\\\+)$", "$1$1") + '"');
      }
    }
    return line;
  }
}
