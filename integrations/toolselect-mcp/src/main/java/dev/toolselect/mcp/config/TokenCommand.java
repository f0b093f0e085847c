package dev.toolselect.mcp.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.toolselect.core.text.Excerpt;
import dev.toolselect.mcp.shared.Json;
import dev.toolselect.mcp.shared.RenewableHeaders;
import dev.toolselect.mcp.shared.Threads;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A bearer token that a program prints, kept until it expires or is refused. No shell reads the
 * command, and neither it nor its output is logged. Safe from any thread.
 */
final class TokenCommand {
  /** How long a token is used if it does not say when it expires. */
  static final Duration DEFAULT_LIFETIME = Duration.ofMinutes(5);

  private static final Logger LOG = LoggerFactory.getLogger(McpConfigReader.class);
  private static final int TIMEOUT_SECONDS = 30;
  private static final int MAX_BYTES = 64 << 10;

  /** A token must outlast the request that carries it, and clocks differ. */
  private static final Duration MARGIN = Duration.ofSeconds(30);

  /** The claims of RFC 7519 that are about the token, and not about its holder. */
  private static final List<String> RENEWED_CLAIMS = List.of("exp", "iat", "nbf", "jti");

  private final String label;
  private final List<String> command;
  private final Path folder;
  private final Duration lifetime;
  private final InstantSource clock;
  private String token = "";
  private Instant renewal = Instant.MIN;

  TokenCommand(
      String label, List<String> command, Path folder, Duration lifetime, InstantSource clock) {
    this.label = label;
    this.command = List.copyOf(command);
    this.folder = folder;
    this.lifetime = lifetime;
    this.clock = clock;
  }

  /** Returns the token, or logs why there is none and throws an IllegalStateException. */
  synchronized String get() {
    Instant now = clock.instant();
    if (now.isBefore(renewal)) {
      return token;
    }
    String output = Excerpt.strip(run());
    Map<String, Object> response = members(output);
    String printed = response.get("access_token") instanceof String text ? text : output;
    printed = printed.replaceFirst("(?i)^bearer +", "");
    if (!printed.matches("[!-~]++") || printed.startsWith("{")) {
      throw failure("must print only a token, or JSON with \"access_token\"");
    }
    double seconds = lifetime.toMillis() / 1e3;
    if (response.get("expires_in") instanceof Number left) {
      seconds = Math.min(seconds, withMargin(left.doubleValue()));
    }
    if (claims(printed).get("exp") instanceof Number end) {
      seconds = Math.min(seconds, withMargin(end.doubleValue() - now.getEpochSecond()));
    }
    token = printed;
    renewal = now.plusMillis((long) (Math.max(0, seconds) * 1e3));
    return token;
  }

  /** Returns fixed headers with the token as their {@code Authorization}. */
  RenewableHeaders beside(Map<String, String> fixed) {
    return new RenewableHeaders() {
      @Override
      public Map<String, String> get() {
        Map<String, String> all = new LinkedHashMap<>(fixed);
        all.put("Authorization", "Bearer " + TokenCommand.this.get());
        return all;
      }

      @Override
      public Object account() {
        return List.of(new TreeMap<>(fixed), command, holder());
      }

      @Override
      public void refused(Map<String, String> sent) {
        synchronized (TokenCommand.this) {
          if (("Bearer " + token).equals(sent.get("Authorization"))) {
            renewal = Instant.MIN;
          }
        }
      }
    };
  }

  /**
   * The same command prints another account's token once its user has logged in as that one. A JWT
   * with a subject says whose it is and what it allows; any other token stands only for itself.
   */
  private Object holder() {
    String current = get();
    Map<String, Object> claims = new TreeMap<>(claims(current));
    claims.keySet().removeAll(RENEWED_CLAIMS);
    return claims.get("sub") instanceof String ? claims : current;
  }

  private static double withMargin(double seconds) {
    return Math.max(seconds / 2, seconds - MARGIN.toSeconds());
  }

  private String run() {
    Process process;
    try {
      process =
          new ProcessBuilder(command)
              .directory(folder.toAbsolutePath().toFile())
              .redirectError(ProcessBuilder.Redirect.DISCARD)
              .start();
    } catch (IOException e) { // Its message quotes the command.
      throw failure("could not be started; check the program's name and the PATH");
    }
    try {
      process.getOutputStream().close();
      FutureTask<byte[]> output =
          new FutureTask<>(() -> process.getInputStream().readNBytes(MAX_BYTES + 1));
      Threads.named("token").newThread(output).start();
      byte[] bytes = output.get(TIMEOUT_SECONDS, TimeUnit.SECONDS);
      if (bytes.length > MAX_BYTES) {
        throw failure("printed more than " + MAX_BYTES + " bytes");
      }
      int status = process.onExit().get(TIMEOUT_SECONDS, TimeUnit.SECONDS).exitValue();
      if (status != 0) {
        throw failure("ended with status " + status + "; run it yourself to see why");
      }
      return new String(bytes, UTF_8);
    } catch (TimeoutException e) {
      throw failure("did not end within " + TIMEOUT_SECONDS + " seconds");
    } catch (IOException | ExecutionException e) {
      throw failure("gave output that could not be read");
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw failure("was interrupted");
    } finally {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly();
    }
  }

  /** Returns a JWT's claims, or none for any other token. */
  private static Map<String, Object> claims(String token) {
    String[] parts = token.split("\\.", -1);
    try {
      return parts.length == 3
          ? members(new String(Base64.getUrlDecoder().decode(parts[1]), UTF_8))
          : Map.of();
    } catch (IllegalArgumentException e) {
      return Map.of();
    }
  }

  private static Map<String, Object> members(String text) {
    try {
      return text.startsWith("{") ? Json.members(Json.read(text)) : Map.of();
    } catch (IOException e) {
      return Map.of();
    }
  }

  private IllegalStateException failure(String problem) {
    LOG.warn("{} {}", label, problem);
    return new IllegalStateException(label + " " + problem);
  }
}
