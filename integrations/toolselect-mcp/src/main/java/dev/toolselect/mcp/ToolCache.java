package dev.toolselect.mcp;

import com.fasterxml.jackson.core.JsonProcessingException;
import dev.toolselect.core.text.Digest;
import dev.toolselect.core.text.Excerpt;
import dev.toolselect.mcp.connection.ListedTools;
import dev.toolselect.mcp.connection.Offer;
import dev.toolselect.mcp.connection.ProcessLauncher;
import dev.toolselect.mcp.shared.Json;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.io.IOException;
import java.net.URI;
import java.nio.charset.CharacterCodingException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One server's list of tools on disk. Any problem with the file counts as a cache miss.
 *
 * <ul>
 *   <li>A list is filed under a hash of all that it is known to depend on: the server's name, its
 *       transport, and whether it is offered a client's capabilities. For a URL, also that and
 *       every header. For a child, also its command, variables and real working folder.
 *   <li>A child's list is a miss once its program, or a file that its command names, has changed.
 *   <li>A list older than {@code cacheMaxAge} (a day) when the catalog is built is a miss.
 *   <li>Each list is a JSON file, with {@code version} (2), {@code saved}, {@code tools}, {@code
 *       server}, {@code stateless} and the hashes of those {@code files}. It is replaced
 *       atomically, and on POSIX systems only its owner can read it. A list that repeats a value of
 *       8 characters or more that is named like a credential is not saved.
 *   <li>The file names of format version 1 do not depend on a URL's credentials or on a working
 *       folder that is not set. Such a file is read only for a child with a {@code cwd}, since any
 *       other could belong to another account or folder. The other servers are listed again.
 *   <li>A damaged file is a miss. A file of a newer version is a miss and is left alone. A server
 *       keeps its 16 latest files for one folder or URL. Other cache files that are older than both
 *       30 days and {@code cacheMaxAge} are removed.
 * </ul>
 */
final class ToolCache {
  private static final Logger LOG = LoggerFactory.getLogger(McpCatalog.class);
  private static final int VERSION = 2;
  private static final int MAX_VARIANTS = 16;
  private static final long MAX_BYTES = 256L << 20;
  private static final Duration ABANDONED = Duration.ofDays(30);
  private static final Duration CLOCK_SKEW = Duration.ofMinutes(1);
  private static final Pattern OWN_FILE =
      Pattern.compile("mcp-tools-([0-9a-f]{16}-)?[0-9a-f]{32}\\.json(\\d+\\.tmp)?");
  private static final Pattern SECRET_NAME =
      Pattern.compile("(?i)auth|cookie|credential|key|pass|secret|token");
  private static final int MIN_SECRET = 8;

  /**
   * A name and its value in a command line or a query, as in {@code --token x} or {@code key=x}.
   */
  private static final Pattern PAIR = Pattern.compile("(?<![\\w-])([\\w-]++)(?=[= ]([^\\s&]++))");

  record Saved(List<Tool> tools, Offer offer) {}

  private final Path folder;
  private final Duration maxAge;
  private final String server;
  private final ServerConfig config;

  /** The file for the settings as they were when the latest list was loaded or asked for. */
  private volatile @Nullable Path entry;

  private volatile List<String> files = List.of();
  private volatile boolean saved;

  ToolCache(Path folder, Duration maxAge, String server, ServerConfig config) {
    this.folder = folder;
    this.maxAge = maxAge;
    this.server = server;
    this.config = config;
  }

  /** Notes the settings before a connection, as a token or a script may change while it lasts. */
  void begin() {
    saved = false;
    entry = file();
    files = files();
  }

  /** Returns whether a list of the latest connection is on disk. */
  boolean isSaved() {
    return saved;
  }

  Optional<Saved> load() {
    begin();
    Path file = entry;
    try {
      Map<String, Object> content = file == null ? Map.of() : read(file);
      int version = VERSION;
      if (content.isEmpty() && config.cwd != null) {
        content = read(fileOfVersion1(config.cwd));
        version = 1;
      }
      if (!Objects.equals(content.get("version"), version)
          || !content.containsKey("server")
          || (content.get("files") instanceof List<?> before && !before.containsAll(files))
          || !(content.get("tools") instanceof List<?> entries)
          || entries.isEmpty()) { // Nothing would ever start a server that is cached with no tools.
        return Optional.empty();
      }
      Duration age =
          Duration.between(Instant.parse(String.valueOf(content.get("saved"))), Instant.now());
      List<Tool> tools =
          entries.stream().flatMap(entry -> ListedTools.tool(entry).stream()).toList();
      Offer offer =
          Offer.of(
              Json.members(content.get("server")), Objects.equals(content.get("stateless"), true));
      boolean fresh = age.compareTo(maxAge) <= 0 && !age.plus(CLOCK_SKEW).isNegative();
      return fresh && tools.size() == entries.size()
          ? Optional.of(new Saved(tools, offer))
          : Optional.empty();
    } catch (IOException | RuntimeException e) {
      LOG.debug("No cached tools for {}: {}", Excerpt.quoted(server), e.getClass().getName());
      return Optional.empty();
    }
  }

  void save(List<Tool> tools, Offer offer) {
    Path file = entry;
    if (file == null || !file.equals(file()) || !files.equals(files())) {
      return;
    }
    try {
      Object content =
          Json.object(
              "version",
              VERSION,
              "saved",
              Instant.now().toString(),
              "tools",
              tools,
              "server",
              offer.json(),
              "stateless",
              offer.stateless(),
              "files",
              files);
      String json = Json.text(content);
      if (isNewer(file) || secrets().anyMatch(json::contains)) {
        return;
      }
      // A temporary file is readable only by its owner, and the move keeps that.
      Path draft =
          Files.createTempFile(
              Files.createDirectories(folder), file.getFileName().toString(), ".tmp");
      try {
        Files.write(draft, Json.bytes(content));
        Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
        saved = true;
        removeVersion1();
      } finally {
        Files.deleteIfExists(draft);
      }
      removeAbandoned(file);
    } catch (IOException | RuntimeException e) {
      String cause = e.getClass().getName();
      LOG.warn("Could not cache the tools of {} in {}: {}", Excerpt.quoted(server), folder, cause);
    }
  }

  /** Removes the list, which may be out of date, so that the next run asks the server. */
  void discard() {
    saved = false;
    Path file = entry;
    try {
      if (file != null && Files.isRegularFile(file) && !isNewer(file)) {
        Files.deleteIfExists(file);
      }
      removeVersion1();
    } catch (IOException e) {
      LOG.warn("Could not remove {}: {}", file, e.getClass().getName());
    }
  }

  /** The name's first hash covers only what survives a token renewal or a program update. */
  private @Nullable Path file() {
    try {
      Object place =
          config.url == null ? ProcessLauncher.realFolder(config.cwd) : config.url.toString();
      Object details =
          config.url == null
              ? List.of(config.command, ProcessLauncher.variables(config.env))
              : config.account();
      List<Object> steady = List.of(server, config.transport.name(), place);
      String key = hash(List.of(steady, config.sessionPerClient, details), 16);
      return folder.resolve("mcp-tools-" + hash(steady, 8) + "-" + key + ".json");
    } catch (IOException | RuntimeException e) { // Starting the server will say why.
      LOG.debug("No cache for {}: {}", Excerpt.quoted(server), e.getClass().getName());
      return null;
    }
  }

  private List<String> files() {
    try {
      return config.url != null
          ? List.of()
          : ProcessLauncher.files(config.command, config.env, config.cwd).stream()
              .map(file -> hash(file, 8))
              .toList();
    } catch (IOException e) {
      return List.of(UUID.randomUUID().toString()); // What cannot be read may have changed.
    }
  }

  private void removeVersion1() throws IOException {
    if (config.cwd != null) {
      Files.deleteIfExists(fileOfVersion1(config.cwd));
    }
  }

  /** Uses the real path, so a list saved through a symlink, which may have changed, is a miss. */
  private Path fileOfVersion1(Path cwd) throws IOException {
    String real = cwd.toRealPath().toString();
    Object settings =
        List.of(server, "STDIO", config.command, "", real, new TreeMap<>(config.env), Map.of());
    return folder.resolve("mcp-tools-" + hash(settings, 16) + ".json");
  }

  private static String hash(Object json, int bytes) {
    return Digest.hex(Json.text(json)).substring(0, 2 * bytes);
  }

  /** Returns the credentials, JSON-escaped. A server may repeat them in its list of tools. */
  private Stream<String> secrets() {
    URI url = config.url;
    String line = url == null ? String.join(" ", config.command) : String.valueOf(url.getQuery());
    Stream<String> named =
        Stream.of(
                config.env.entrySet().stream(),
                config.headers.get().entrySet().stream(),
                PAIR.matcher(line).results().map(pair -> Map.entry(pair.group(1), pair.group(2))))
            .flatMap(pairs -> pairs)
            .filter(pair -> SECRET_NAME.matcher(pair.getKey()).find())
            .map(pair -> pair.getValue().replaceFirst("(?i)^(bearer|basic) +", ""));
    Stream<String> inUrl =
        Stream.ofNullable(url == null ? null : url.getUserInfo())
            .map(user -> user.substring(user.indexOf(':') + 1));
    return Stream.concat(named, inUrl)
        .filter(secret -> secret.length() >= MIN_SECRET)
        .map(Json::text)
        .map(quoted -> quoted.substring(1, quoted.length() - 1));
  }

  /** Each change of a server's settings or credentials leaves a file behind. */
  private void removeAbandoned(Path latest) throws IOException {
    Map<Path, Long> times = new HashMap<>();
    try (DirectoryStream<Path> files =
        Files.newDirectoryStream(
            folder, file -> OWN_FILE.matcher(file.getFileName().toString()).matches())) {
      files.forEach(file -> times.put(file, file.toFile().lastModified()));
    }
    times.remove(latest);
    String name = latest.getFileName().toString();
    String steady = name.substring(0, name.lastIndexOf('-'));
    int variants = 1;
    for (var each :
        times.entrySet().stream()
            .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
            .toList()) {
      Path file = each.getKey();
      Duration age = Duration.ofMillis(System.currentTimeMillis() - each.getValue());
      boolean surplus =
          file.getFileName().toString().startsWith(steady) && ++variants > MAX_VARIANTS;
      if ((surplus || (age.compareTo(ABANDONED) > 0 && age.compareTo(maxAge) > 0))
          && !isNewer(file)) {
        Files.deleteIfExists(file);
      }
    }
  }

  private static boolean isNewer(Path file) throws IOException {
    return read(file).get("version") instanceof Number version && version.doubleValue() > VERSION;
  }

  private static Map<String, Object> read(Path file) throws IOException {
    try {
      return Files.size(file) > MAX_BYTES
          ? Map.of()
          : Json.members(Json.read(Excerpt.strip(Files.readString(file))));
    } catch (NoSuchFileException
        | CharacterCodingException
        | JsonProcessingException missingOrDamaged) {
      return Map.of();
    }
  }
}
