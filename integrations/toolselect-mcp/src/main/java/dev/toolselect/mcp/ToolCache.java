package dev.toolselect.mcp;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import dev.toolselect.mcp.bridge.Texts;
import dev.toolselect.mcp.connection.ListedTools;
import dev.toolselect.mcp.connection.Offer;
import dev.toolselect.mcp.shared.Json;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One server's list of tools on disk. Whatever is wrong with the file, it is only a miss.
 *
 * <ul>
 *   <li>A list older than {@code cacheMaxAge} (a day) when the catalog is built is a miss. So is a
 *       change of the server's name, command, {@code cwd}, {@code env}, URL or headers.
 *   <li>Headers named like a credential ({@code auth}, {@code cookie}, {@code credential}, {@code
 *       key}, {@code pass}, {@code secret}, {@code token}) do not count, as they expire. Give each
 *       account its own folder if accounts see different tools.
 *   <li>A server has one JSON file, with {@code version} (1), {@code saved} and {@code tools}. It
 *       is replaced atomically, and on POSIX systems only its owner can read it. Its name is a hash
 *       of the settings. A list that repeats the value of a variable or header named like a
 *       credential, or the URL's password (8 characters or more), is not saved.
 *   <li>A damaged file is a miss. A file of a newer version is a miss and is left alone. Other
 *       cache files that are older than both 30 days and {@code cacheMaxAge} are removed.
 * </ul>
 */
record ToolCache(Path folder, Duration maxAge, String server, ServerConfig config) {
  private static final Logger LOG = LoggerFactory.getLogger(McpCatalog.class);
  private static final int VERSION = 1;
  private static final long MAX_BYTES = 256L << 20;
  private static final Duration ABANDONED = Duration.ofDays(30);
  private static final Duration CLOCK_SKEW = Duration.ofMinutes(1);
  private static final Pattern OWN_FILE =
      Pattern.compile("mcp-tools-[0-9a-f]{32}\\.json(\\d+\\.tmp)?");
  private static final Pattern SECRET_NAME =
      Pattern.compile("(?i)auth|cookie|credential|key|pass|secret|token");
  private static final int MIN_SECRET = 8;

  /** A file need not have the offer, and a reader need not know it, so the version is the same. */
  record Saved(List<Tool> tools, Offer offer) {}

  Optional<Saved> load() {
    try {
      Map<String, Object> saved = read(file(config.headers.get()));
      if (!Objects.equals(saved.get("version"), VERSION)
          || !(saved.get("tools") instanceof List<?> entries)
          || entries.isEmpty()) { // Nothing would ever start a server that is cached with no tools.
        return Optional.empty();
      }
      Duration age =
          Duration.between(Instant.parse(String.valueOf(saved.get("saved"))), Instant.now());
      List<Tool> tools =
          entries.stream().flatMap(entry -> ListedTools.tool(entry).stream()).toList();
      Offer offer =
          saved.get("server") instanceof Map<?, ?> hello
              ? Offer.of(Json.members(hello))
              : Offer.UNKNOWN;
      boolean fresh = age.compareTo(maxAge) <= 0 && !age.plus(CLOCK_SKEW).isNegative();
      return fresh && tools.size() == entries.size()
          ? Optional.of(new Saved(tools, offer))
          : Optional.empty();
    } catch (IOException | RuntimeException e) { // The supplier of headers may throw anything.
      LOG.debug("No cached tools for {}: {}", Texts.quoted(server), e.getClass().getName());
      return Optional.empty();
    }
  }

  void save(List<Tool> tools, Offer offer) {
    try {
      Map<String, String> headers = config.headers.get();
      Path file = file(headers);
      Object content =
          Json.object(
              "version",
              VERSION,
              "saved",
              Instant.now().toString(),
              "tools",
              tools,
              "server",
              offer.json());
      String json = Json.text(content);
      if (isNewer(file) || secrets(headers).anyMatch(json::contains)) {
        return;
      }
      // A temporary file is readable only by its owner, and the move keeps that.
      Path draft =
          Files.createTempFile(
              Files.createDirectories(folder), file.getFileName().toString(), ".tmp");
      try {
        Files.write(draft, Json.bytes(content));
        Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
      } finally {
        Files.deleteIfExists(draft);
      }
      removeAbandoned();
    } catch (IOException | RuntimeException e) {
      String cause = e.getClass().getName();
      LOG.warn("Could not cache the tools of {} in {}: {}", Texts.quoted(server), folder, cause);
    }
  }

  /** Credentials in headers expire, so they do not count; others may choose a set of tools. */
  private Path file(Map<String, String> headers) {
    Map<String, String> steady = new TreeMap<>(headers);
    steady.keySet().removeIf(name -> SECRET_NAME.matcher(name).find());
    List<Object> identity =
        List.of(
            server,
            config.transport.name(),
            config.command,
            Objects.toString(config.url, ""),
            config.cwd == null ? "" : config.cwd.toAbsolutePath().toString(),
            new TreeMap<>(config.env),
            steady);
    try {
      byte[] hash =
          MessageDigest.getInstance("SHA-256").digest(Json.text(identity).getBytes(UTF_8));
      return folder.resolve("mcp-tools-" + HexFormat.of().formatHex(hash, 0, 16) + ".json");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every JVM has SHA-256", e);
    }
  }

  /** A server may repeat its credentials in a description or a default. They are given as JSON. */
  private Stream<String> secrets(Map<String, String> headers) {
    Stream<String> named =
        Stream.concat(config.env.entrySet().stream(), headers.entrySet().stream())
            .filter(entry -> SECRET_NAME.matcher(entry.getKey()).find())
            .map(entry -> entry.getValue().replaceFirst("(?i)^(bearer|basic) +", ""));
    Stream<String> inUrl =
        Stream.ofNullable(config.url == null ? null : config.url.getUserInfo())
            .map(user -> user.substring(user.indexOf(':') + 1));
    return Stream.concat(named, inUrl)
        .filter(secret -> secret.length() >= MIN_SECRET)
        .map(Json::text)
        .map(quoted -> quoted.substring(1, quoted.length() - 1));
  }

  /** Each change of a server's settings leaves a file behind. */
  private void removeAbandoned() throws IOException {
    try (DirectoryStream<Path> files =
        Files.newDirectoryStream(
            folder, file -> OWN_FILE.matcher(file.getFileName().toString()).matches())) {
      for (Path file : files) {
        Duration age = Duration.ofMillis(System.currentTimeMillis() - file.toFile().lastModified());
        if (age.compareTo(ABANDONED) > 0
            && age.compareTo(maxAge) > 0
            && Files.exists(file)
            && !isNewer(file)) {
          Files.deleteIfExists(file);
        }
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
          : Json.members(Json.read(Texts.strip(Files.readString(file))));
    } catch (NoSuchFileException
        | CharacterCodingException
        | JsonProcessingException missingOrDamaged) {
      return Map.of();
    }
  }
}
