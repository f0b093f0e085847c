package dev.toolselect.mcp.config;

import static dev.toolselect.mcp.bridge.ConfigSection.quote;

import com.fasterxml.jackson.databind.JsonNode;
import dev.toolselect.mcp.ServerConfig;
import dev.toolselect.mcp.bridge.ConfigSection;
import java.io.IOException;
import java.net.URI;
import java.nio.charset.Charset;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads how to reach one server. A mistake throws; what this machine lacks skips the server. */
record ServerEntry(
    ConfigSection entry, VariableExpander expander, Variables variables, Charset charset) {
  private static final String[] TYPE_KEYS = {"type", "transport", "transportType"};
  private static final String[] URL_KEYS = {"url", "serverUrl", "httpUrl"};
  private static final Pattern HEADER_NAME = Pattern.compile("[\\w!#$%&'*+.^`|~-]++");
  private static final Pattern VARIABLE_NAME = Pattern.compile("[^=:\\s\\p{Cc}]++");

  /** Cursor takes "npx -y server" as a command. A path with spaces starts with no bare name. */
  private static final Pattern COMMAND_LINE = Pattern.compile("[\\w.-]++ ++\\S.*");

  private static final Pattern WORD = Pattern.compile("(?:\"[^\"]*+\"|'[^']*+'|\\S)++");
  private static final Pattern QUOTED = Pattern.compile("\"([^\"]*+)\"|'([^']*+)'");

  /** Returns the server, or nothing if the expander now has the reason. */
  Optional<ServerConfig> read() {
    Consumer<ServerConfig.Builder> timeouts = Timeouts.read(entry);
    Optional<Integer> maxMessageBytes = entry.text("maxMessageBytes").map(this::bytes);
    if (entry.flag("sandboxEnabled", false)) {
      expander.markUnusable(
          "\"sandboxEnabled\" asks for a sandbox, which toolselect does not have");
    }
    Optional<ServerConfig.Builder> builder =
        switch (type()) {
          case "stdio", "local" -> stdio();
          case "http", "streamablehttp", "remote" -> remote(false);
          case "sse" -> remote(true);
          case "ws", "websocket", "sdk" -> unusable("\"type\" is not stdio, http or sse");
          default -> throw entry.error("\"type\" must be stdio, http or sse");
        };
    builder.ifPresent(timeouts.andThen(b -> maxMessageBytes.ifPresent(b::maxMessageBytes)));
    return builder.filter(b -> !expander.isUnusable()).map(ServerConfig.Builder::build);
  }

  private int bytes(String text) {
    if (!text.matches("[1-9]\\d{0,9}") || Long.parseLong(text) > Integer.MAX_VALUE) {
      throw entry.error(
          "\"maxMessageBytes\" must be a whole number from 1 to " + Integer.MAX_VALUE);
    }
    return Integer.parseInt(text);
  }

  private String type() {
    JsonNode type = entry.get(TYPE_KEYS);
    if (!type.isMissingNode()) {
      return type.asText().toLowerCase(Locale.ROOT).replaceAll("[-_ ]", "");
    }
    if (entry.has("command") == entry.get(URL_KEYS).isMissingNode()) {
      return entry.has("command") ? "stdio" : "http";
    }
    throw entry.error(
        entry.has("command")
            ? "it has both \"command\" and \"url\"; remove one, or add \"type\""
            : "it needs \"command\" or \"url\"; " + entry.describeKeys());
  }

  private Optional<ServerConfig.Builder> stdio() {
    String written = entry.text("command").orElse("").strip();
    if (written.isEmpty()) {
      throw entry.error("\"command\" is missing or blank");
    }
    if (entry.has("args") && !entry.get("args").isArray()) {
      throw entry.error("\"args\" must be a list, but is " + entry.kindOf("args"));
    }
    List<String> words = new ArrayList<>();
    boolean isLine = entry.get("args").isEmpty() && COMMAND_LINE.matcher(written).matches();
    for (String word : isLine ? split(written) : List.of(written)) {
      words.add(expander.expand("command", words.isEmpty() ? withHome(word) : word));
    }
    entry.texts("args").forEach(argument -> words.add(expander.expand("args", argument)));

    Map<String, String> env = new LinkedHashMap<>();
    path("envFile").ifPresent(file -> env.putAll(envFile(file)));
    env.putAll(pairs("env", VARIABLE_NAME));
    Optional<Path> cwd =
        path("cwd").or(() -> variables.isInProject() ? resolve("cwd", "") : Optional.empty());
    if (words.get(0).isBlank()) {
      return unusable("\"command\" is blank once its variables are put in");
    }
    ServerConfig.Builder builder =
        ServerConfig.stdio(words.get(0), words.subList(1, words.size())).env(env);
    cwd.ifPresent(builder::cwd);
    return Optional.of(builder);
  }

  private Optional<ServerConfig.Builder> remote(boolean sse) {
    String key = Stream.of(URL_KEYS).filter(entry::has).findFirst().orElse("url");
    String written = entry.get(URL_KEYS).asText().strip();
    Map<String, String> headers = pairs("headers", HEADER_NAME);
    headers.replaceAll((name, value) -> value.strip());
    headers.forEach(
        (name, value) -> {
          if (!value.matches("[\\t -~]*+")) {
            expander.markUnusable("the header " + quote(name) + " is not one line of ASCII");
          }
        });
    String url = expander.expand(key, written).strip();
    if (url.matches("(?is)(unix|pipe|wss?)://.*")) {
      return unusable(quote(key) + " is for a socket, pipe or WebSocket, and not HTTP");
    }
    try {
      URI uri = URI.create(url);
      return Optional.of(
          (sse ? ServerConfig.sse(uri) : ServerConfig.http(uri)).headers(() -> headers));
    } catch (IllegalArgumentException e) { // Its message quotes the URL, which may hold a key.
      String problem = quote(key) + " must be an http or https URL with a host";
      if (url.equals(written)) {
        throw entry.error(problem);
      }
      return unusable(problem + ", once its variables are put in");
    }
  }

  private Map<String, String> pairs(String key, Pattern legalName) {
    ConfigSection pairs = entry.section(key);
    Map<String, String> values = new LinkedHashMap<>();
    for (String name : pairs.keys()) {
      // Not quoted: such a name is most often a whole NAME=secret.
      if (!legalName.matcher(name).matches()) {
        throw pairs.error("a name is not valid; write each entry as \"name\": \"value\"");
      }
      pairs.text(name).ifPresent(text -> values.put(name, expander.expand(key + "." + name, text)));
    }
    return values;
  }

  private Optional<Path> path(String key) {
    return entry
        .text(key)
        .filter(text -> !text.isBlank())
        .flatMap(text -> resolve(key, expander.expand(key, withHome(text))));
  }

  private Optional<Path> resolve(String key, String name) {
    try {
      return Optional.of(FileNames.path(variables.workspace(), name));
    } catch (IllegalArgumentException e) {
      return unusable(quote(key) + " is not a valid path on this system");
    }
  }

  private Map<String, String> envFile(Path file) {
    try {
      return EnvFile.parse(ConfigSection.readText(file, charset));
    } catch (IllegalArgumentException e) { // Its message quotes none of the text.

      expander.markUnusable("\"envFile\": " + e.getMessage());
    } catch (IOException e) {
      String problem = e instanceof NoSuchFileException ? "does not exist" : "cannot be read";
      expander.markUnusable("\"envFile\" " + problem);
    }
    return Map.of();
  }

  private <T> Optional<T> unusable(String reason) {
    if (!expander.isUnusable()) { // Otherwise this only follows from the earlier reason.
      expander.markUnusable(reason);
    }
    return Optional.empty();
  }

  private static String withHome(String path) {
    return path.replaceFirst("^~(?=$|[/\\\\])", "\\${userHome}");
  }

  private static List<String> split(String line) {
    return WORD.matcher(line)
        .results()
        .map(word -> QUOTED.matcher(word.group()).replaceAll("$1$2"))
        .toList();
  }
}
