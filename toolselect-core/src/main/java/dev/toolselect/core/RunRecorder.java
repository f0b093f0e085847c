package dev.toolselect.core;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.toolselect.api.Message;
import dev.toolselect.api.Message.Kind;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.delivery.MetaTools;
import dev.toolselect.core.format.ToolReader;
import dev.toolselect.core.guard.Checks;
import dev.toolselect.core.guard.Warning;
import dev.toolselect.core.rank.Run;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Writes live runs into a folder, for {@code toolselect eval} and {@code learn}. Give it to a
 * selector's builder. It holds what users and the model wrote, the names of the calls, and the
 * tools' results. It holds neither the calls' arguments nor the conversations' ids. Thread-safe.
 *
 * <p>{@code tools.json} has every tool that was admitted. {@code runs.jsonl} gets a line for each
 * request, with the messages that are new in it, so a process that is killed loses at most one
 * line. At half of the size limit it replaces {@code earlier.jsonl}. Where the file system has
 * POSIX permissions, only the owner can read them. Each process needs a folder of its own.
 *
 * <p>A fault in writing is logged, and fails no request.
 */
public final class RunRecorder {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final int VERSION = 1;

  /** Past this many, further tools are not written. */
  private static final int MAX_TOOLS = 100_000;

  private final Path folder;
  private final double share;
  private final UnaryOperator<String> redact;
  private final long maxBytes;
  private final Warning failed = new Warning();
  private final Map<String, ToolDefinition> tools = new LinkedHashMap<>();
  private boolean opened;

  private RunRecorder(Path folder, double share, UnaryOperator<String> redact, long maxBytes) {
    this.folder = folder;
    this.share = share;
    this.redact = redact;
    this.maxBytes = maxBytes;
  }

  /**
   * Returns a recorder of all runs, as they are, in at most 100 MB. The folder is made when the
   * first run comes.
   */
  public static RunRecorder into(Path folder) {
    return new RunRecorder(Checks.present(folder, "folder"), 1, text -> text, 100_000_000);
  }

  /**
   * Returns a copy that records only some of the runs, each of them whole.
   *
   * @param share from 0 to 1
   */
  public RunRecorder withSample(double share) {
    Checks.inRange(share, 0, 1, "sample");
    return new RunRecorder(folder, share, redact, maxBytes);
  }

  /**
   * Returns a copy that passes each text through a function first. If that throws, the run is not
   * recorded further.
   *
   * @param redact gets what a user, the model, a tool or the system prompt says, and returns what
   *     to write
   */
  public RunRecorder withRedaction(UnaryOperator<String> redact) {
    return new RunRecorder(folder, share, Checks.present(redact, "redact"), maxBytes);
  }

  /**
   * Returns a copy with another limit for the two files of runs together.
   *
   * @param bytes 10,000 or more
   */
  public RunRecorder withMaxBytes(long bytes) {
    if (bytes < 10_000) {
      throw new IllegalArgumentException("maxBytes must be 10000 or more, but is " + bytes);
    }
    return new RunRecorder(folder, share, redact, bytes);
  }

  /**
   * Writes a request's new messages, and returns the name of that part, or "" if the run is not
   * recorded.
   *
   * @param after what this returned for the request before, or null if the run starts
   */
  String append(@Nullable String after, List<Message> messages, List<ToolDefinition> admitted) {
    if (after == null ? ThreadLocalRandom.current().nextDouble() >= share : after.isEmpty()) {
      return "";
    }
    String part = HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong());
    try {
      ObjectNode line =
          JSON.createObjectNode()
              .put("version", VERSION)
              .put("part", part)
              .put("after", Objects.requireNonNullElse(after, ""));
      line.set("messages", written(messages, part));
      boolean fitted = write((line + "\n").getBytes(UTF_8), admitted);
      failed.clear();
      return fitted ? part : "";
    } catch (IOException | RuntimeException e) {
      failed.raise(
          "Runs cannot be recorded into "
              + folder
              + ": "
              + (e instanceof IOException ? e : e.getClass().getName()));
      return "";
    }
  }

  /** Returns messages in OpenAI's format. Our own search is no part of a run. */
  private ArrayNode written(List<Message> messages, String part) {
    ArrayNode list = JSON.createArrayNode();
    Deque<String> open = new ArrayDeque<>();
    Kind before = Kind.SYSTEM;
    for (Message message : messages) {
      String text = message.text();
      switch (message.kind()) {
        case CALL -> {
          boolean ours = text.equals(MetaTools.SEARCH) || text.equals(MetaTools.CALL);
          String id = ours ? "" : part + "-" + list.size() + "-" + open.size();
          open.add(id);
          if (!ours) {
            boolean joins =
                (before == Kind.CALL || before == Kind.ASSISTANT)
                    && list.path(list.size() - 1).path("role").asText().equals("assistant");
            ObjectNode owner =
                joins
                    ? (ObjectNode) list.get(list.size() - 1)
                    : list.addObject().put("role", "assistant");
            owner
                .withArrayProperty("tool_calls")
                .addObject()
                .put("id", id)
                .put("type", "function")
                .putObject("function")
                .put("name", text)
                .put("arguments", "{}");
          }
        }
        case RESULT -> {
          String id = Objects.requireNonNullElse(open.poll(), "");
          if (!id.isEmpty()) {
            list.addObject()
                .put("role", "tool")
                .put("tool_call_id", id)
                .put("content", redacted(message));
          }
        }
        default -> {
          open.clear();
          if (!text.isEmpty() || message.kind() == Kind.USER) {
            list.addObject()
                .put("role", message.kind().name().toLowerCase(Locale.ROOT))
                .put("content", redacted(message));
          }
        }
      }
      before = message.kind();
    }
    return list;
  }

  /** A text is cut after its redaction, so that no secret is split and then missed. */
  private String redacted(Message message) {
    return Run.cut(Message.of(message.kind(), redact.apply(message.text()))).text();
  }

  private synchronized boolean write(byte[] line, List<ToolDefinition> admitted)
      throws IOException {
    Path runs = folder.resolve("runs.jsonl");
    Path list = folder.resolve("tools.json");
    if (!opened || !Files.exists(list)) {
      Files.createDirectories(folder, forOwner("rwx------"));
      tools.clear();
      if (Files.exists(list)) {
        ToolReader.create().read(list).forEach(tool -> tools.put(tool.name(), tool));
      }
      dropTornLine(runs);
    }
    opened = false;
    if (noteAll(admitted)) {
      Path next = folder.resolve("tools.tmp");
      Files.deleteIfExists(next);
      Files.writeString(Files.createFile(next, forOwner("rw-------")), toolList().toPrettyString());
      Files.move(next, list, StandardCopyOption.ATOMIC_MOVE);
    }
    boolean fits = line.length <= maxBytes / 2;
    if (fits && Files.exists(runs) && Files.size(runs) + line.length > maxBytes / 2) {
      Files.move(runs, folder.resolve("earlier.jsonl"), StandardCopyOption.ATOMIC_MOVE);
    }
    if (fits) {
      if (!Files.exists(runs)) {
        Files.createFile(runs, forOwner("rw-------"));
      }
      // Unlike a channel, this stream is not closed by an interrupt of the request's thread.
      try (OutputStream out = new FileOutputStream(runs.toFile(), true)) {
        out.write(line);
      }
    }
    opened = true;
    return fits;
  }

  /** Returns whether any of the tools is new or has changed. */
  private boolean noteAll(List<ToolDefinition> admitted) {
    boolean changed = false;
    for (ToolDefinition tool : admitted) {
      ToolDefinition known = tools.get(tool.name());
      if (known == null
          ? tools.size() < MAX_TOOLS
          : !(known.description().equals(tool.description())
              && known.inputSchema().equals(tool.inputSchema()))) {
        tools.put(tool.name(), tool);
        changed = true;
      }
    }
    return changed;
  }

  private ArrayNode toolList() throws IOException {
    ArrayNode list = JSON.createArrayNode();
    for (ToolDefinition tool : tools.values()) {
      ObjectNode entry =
          list.addObject().put("name", tool.name()).put("description", tool.description());
      if (!tool.category().isEmpty()) {
        entry.put("category", tool.category());
      }
      if (!tool.inputSchema().isBlank()) {
        entry.set("inputSchema", JSON.readTree(tool.inputSchema()));
      }
      if (!tool.exampleQueries().isEmpty()) {
        tool.exampleQueries().forEach(entry.putArray("exampleQueries")::add);
      }
      if (!tool.prerequisites().isEmpty()) {
        tool.prerequisites().forEach(entry.putArray("prerequisites")::add);
      }
    }
    return list;
  }

  /** A process that was killed may have left half a line, which the next one would run into. */
  private static void dropTornLine(Path runs) throws IOException {
    if (Files.exists(runs)) {
      try (RandomAccessFile file = new RandomAccessFile(runs.toFile(), "rw")) {
        long end = file.length();
        for (; end > 0; end--) {
          file.seek(end - 1);
          if (file.read() == '\n') {
            break;
          }
        }
        file.setLength(end);
      }
    }
  }

  private FileAttribute<?>[] forOwner(String permissions) {
    return folder.getFileSystem().supportedFileAttributeViews().contains("posix")
        ? new FileAttribute<?>[] {
          PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(permissions))
        }
        : new FileAttribute<?>[0];
  }
}
