package dev.toolselect.mcp.config;

import static dev.toolselect.mcp.config.ConfigSection.quote;

import com.fasterxml.jackson.databind.JsonNode;
import dev.toolselect.mcp.ServerConfig;
import java.io.IOException;
import java.net.URI;
import java.nio.charset.Charset;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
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

  /** Returns the server's config, or nothing if it cannot run here. The expander then says why. */
  Optional<ServerConfig> read(Consumer<String> warn) {
    Consumer<ServerConfig.Builder> settings = Timeouts.read(entry, warn).andThen(settings());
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
          case "extension" ->
              unusable("it has no \"command\", since an editor's extension runs it");
          default -> throw entry.error("\"type\" must be stdio, http or sse");
        };
    builder.ifPresent(settings);
    return builder.filter(b -> !expander.isUnusable()).map(ServerConfig.Builder::build);
  }

  /** Other programs have a "prefix" that is text, which is not ours. */
  static boolean isUnprefixed(ConfigSection entry) {
    return entry.get("prefix").isBoolean() && !entry.flag("prefix", true);
  }

  /** Validates the settings now, and returns an action that applies them to a builder. */
  private Consumer<ServerConfig.Builder> settings() {
    Optional<Integer> maxMessageBytes = entry.count("maxMessageBytes", Integer.MAX_VALUE);
    Optional<Integer> searchLimit = entry.count("searchLimit", ConfigFile.MAX_SEARCH_LIMIT);
    Optional<Integer> maxSessions = entry.count("maxSessions", Integer.MAX_VALUE);
    boolean eager = entry.flag("eager", false);
    boolean sessionPerClient = entry.flag("sessionPerClient", true);
    return builder -> {
      maxMessageBytes.ifPresent(builder::maxMessageBytes);
      searchLimit.ifPresent(builder::searchLimit);
      maxSessions.ifPresent(builder::maxSessions);
      builder.eager(eager).sessionPerClient(sessionPerClient).unprefixed(isUnprefixed(entry));
      if (entry.get("description").isTextual()) {
        builder.description(entry.get("description").asText());
      }
    };
  }

  private String type() {
    JsonNode type = entry.get(TYPE_KEYS);
    if (!type.isMissingNode()) {
      return type.asText().toLowerCase(Locale.ROOT).replaceAll("[-_ ]", "");
    }
    if (entry.has("command") == entry.get(URL_KEYS).isMissingNode()) {
      return entry.has("command") ? "stdio" : "http";
    }
    if (!entry.has("command") && (entry.has("settings") || entry.has("source"))) {
      return "extension"; // Zed lists these beside the servers that have a command.
    }
    throw entry.error(
        entry.has("command")
            ? "it has both \"command\" and \"url\"; remove one, or add \"type\""
            : "it needs \"command\" or \"url\"; " + entry.describeKeys());
  }

  private Optional<ServerConfig.Builder> stdio() {
    if (entry.has("tokenCommand")) {
      throw entry.error("\"tokenCommand\" is only for a server with a URL");
    }
    // Zed's older files have the program, its arguments and its variables one level down.
    boolean nested = entry.get("command").isObject();
    ConfigSection launch = nested ? entry.section("command") : entry;
    if (nested) {
      ConfigKeys.checkOnly(launch, List.of("path", "args", "env"));
    }
    if (launch.has("args") && !launch.get("args").isArray()) {
      throw launch.error("\"args\" must be a list, but is " + launch.kindOf("args"));
    }
    List<String> words = words(launch, nested ? "path" : "command", launch.get("args").isEmpty());
    launch.texts("args").forEach(argument -> words.add(expander.expand("args", argument)));

    Map<String, String> env = new LinkedHashMap<>();
    path("envFile").ifPresent(file -> env.putAll(envFile(file)));
    for (String name : entry.texts("env_vars")) {
      variables.value(name).ifPresent(value -> env.put(name, value));
    }
    if (entry.get("environment").isObject()) {
      env.putAll(pairs(entry, "environment", VARIABLE_NAME));
    }
    env.putAll(pairs(launch, "env", VARIABLE_NAME));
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

  /** Reads a program and its arguments from a list, or from one line if that may be split. */
  private List<String> words(ConfigSection section, String key, boolean maySplit) {
    List<String> written = section.texts(key);
    String first = written.isEmpty() ? "" : written.get(0).strip();
    if (first.isEmpty()) {
      throw section.error(quote(key) + " is missing or blank");
    }
    if (!section.get(key).isArray()) {
      written = maySplit && COMMAND_LINE.matcher(first).matches() ? split(first) : List.of(first);
    }
    List<String> words = new ArrayList<>();
    for (String word : written) {
      words.add(expander.expand(key, words.isEmpty() ? withHome(word) : word));
    }
    return words;
  }

  private Optional<ServerConfig.Builder> remote(boolean sse) {
    String key = Stream.of(URL_KEYS).filter(entry::has).findFirst().orElse("url");
    String written = entry.get(URL_KEYS).asText().strip();
    Supplier<Map<String, String>> headers = withToken(headers());
    String url = expander.expand(key, written).strip();
    if (url.matches("(?is)(unix|pipe|wss?)://.*")) {
      return unusable(quote(key) + " is for a socket, pipe or WebSocket, and not HTTP");
    }
    try {
      URI uri = URI.create(url);
      return Optional.of((sse ? ServerConfig.sse(uri) : ServerConfig.http(uri)).headers(headers));
    } catch (IllegalArgumentException e) { // Its message quotes the URL, which may hold a key.
      String problem = quote(key) + " must be an http or https URL with a host";
      if (url.equals(written)) {
        throw entry.error(problem);
      }
      return unusable(problem + ", once its variables are put in");
    }
  }

  private Map<String, String> headers() {
    Map<String, String> headers = pairs(entry, "http_headers", HEADER_NAME);
    pairs(entry, "env_http_headers", HEADER_NAME)
        .forEach(
            (name, variable) -> variables.value(variable).ifPresent(v -> headers.put(name, v)));
    String key = "bearer_token_env_var";
    if (entry.has(key)) {
      String variable =
          entry
              .text(key)
              .filter(name -> name.matches("[a-zA-Z_]\\w*+"))
              .orElseThrow(() -> entry.error(quote(key) + " must be the name of a variable"));
      headers.put("Authorization", "Bearer " + expander.expand(key, "${" + variable + "}").strip());
    }
    headers.putAll(pairs(entry, "headers", HEADER_NAME));
    headers.replaceAll((name, value) -> value.strip());
    headers.forEach(
        (name, value) -> {
          if (!value.matches("[\\t -~]*+")) {
            expander.markUnusable("the header " + quote(name) + " is not one line of ASCII");
          }
        });
    return headers;
  }

  private Supplier<Map<String, String>> withToken(Map<String, String> headers) {
    Optional<Duration> lifetime = Timeouts.positive(entry, "tokenLifetime");
    if (!entry.has("tokenCommand")) {
      return () -> headers;
    }
    if (headers.keySet().stream().anyMatch("Authorization"::equalsIgnoreCase)) {
      throw entry.error("it has both \"tokenCommand\" and an Authorization header; remove one");
    }
    TokenCommand token =
        new TokenCommand(
            entry.placed("\"tokenCommand\""),
            words(entry, "tokenCommand", true),
            resolve("tokenCommand", "").orElse(Path.of("")),
            lifetime.orElse(TokenCommand.DEFAULT_LIFETIME),
            InstantSource.system());
    return token.beside(headers);
  }

  private Map<String, String> pairs(ConfigSection section, String key, Pattern legalName) {
    ConfigSection pairs = section.section(key);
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

  Optional<Path> path(String key) {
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
