package dev.toolselect.core.store;

import dev.toolselect.api.StateStore;
import dev.toolselect.api.StoreException;
import dev.toolselect.api.ToolVector;
import dev.toolselect.api.VectorStore;
import dev.toolselect.core.guard.Checks;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;

/**
 * A store in one file, so that a restart embeds nothing again and keeps what was learned.
 *
 * <p>A change is on the disk when its call returns, and a crash loses none that did. Any number of
 * stores and processes on one machine may share the file, and see each other's changes. Nothing is
 * held open between calls, so there is nothing to close.
 *
 * <p>A damaged file is set aside under a new name, and its sound records are kept. A file of
 * another kind or a later version is left as it is, and every call throws {@link StoreException},
 * as a write does on a full or read-only disk.
 */
public final class FileVectorStore implements VectorStore {
  private static final String NAME_IN_FOLDER = "toolselect.index";

  private final RecordLog log;
  private final StoreProblems problems;
  private final StateStore state = new State();

  private FileVectorStore(RecordLog log, StoreProblems problems) {
    this.log = log;
    this.problems = problems;
  }

  /**
   * Returns the store in a file, or in {@code toolselect.index} if the path is an existing folder.
   * The file is first read when it is needed, so no fault of it or its disk is thrown here. The
   * first write creates it, and its folder.
   *
   * @throws IllegalArgumentException if the path is not of the default file system
   */
  public static FileVectorStore open(Path file) {
    Path path = Checks.present(file, "file").toAbsolutePath();
    if (!path.getFileSystem().equals(FileSystems.getDefault())) {
      throw new IllegalArgumentException(
          "file must be on a disk, but is " + path.toUri() + "; for a jar, use fromClasspath");
    }
    StoreProblems problems = new StoreProblems();
    Path resolved = Files.isDirectory(path) ? path.resolve(NAME_IN_FOLDER) : path;
    return new FileVectorStore(new DiskLog(resolved, problems), problems);
  }

  /**
   * Returns a store that starts from a file made at build time, and keeps its changes in memory. A
   * missing resource is not thrown here, but by each call.
   *
   * @param resource its name from the root of the classpath, as the thread's context class loader
   *     knows it
   */
  public static FileVectorStore fromClasspath(String resource) {
    Checks.present(resource, "resource");
    String name = resource.startsWith("/") ? resource.substring(1) : resource;
    if (name.isBlank()) {
      throw new IllegalArgumentException("resource must name a file, but is \"" + resource + '"');
    }
    ClassLoader loader =
        Objects.requireNonNullElse(
            Thread.currentThread().getContextClassLoader(), FileVectorStore.class.getClassLoader());
    StoreProblems problems = new StoreProblems();
    return new FileVectorStore(new ResourceLog(loader, name, problems), problems);
  }

  /**
   * Looks at the file, and returns what is wrong, in words for an operator: damage that this store
   * has met, why its latest write failed, and why it cannot read. Empty if all is well.
   */
  public List<String> problems() {
    try {
      log.find(List.of());
      return List.copyOf(problems.list());
    } catch (StoreException e) {
      List<String> all = problems.list();
      all.add(String.valueOf(e.getMessage()));
      return List.copyOf(all);
    }
  }

  @Override
  public Map<String, float[]> load(String modelId, Collection<String> keys) {
    Map<String, float[]> found = new HashMap<>();
    for (LogRecord entry : log.find(addresses(modelId, keys))) {
      found.put(entry.address().name(), entry.vector());
    }
    return found;
  }

  @Override
  public void save(String modelId, Collection<ToolVector> vectors) {
    if (!vectors.isEmpty()) {
      List<LogRecord> entries =
          vectors.stream().map(tool -> LogRecord.ofVector(modelId, tool)).toList();
      log.write(List.of(), none -> entries);
    }
  }

  @Override
  public void remove(String modelId, Collection<String> keys) {
    if (!keys.isEmpty()) {
      log.write(
          addresses(modelId, keys), present -> present.stream().map(LogRecord::removal).toList());
    }
  }

  @Override
  public Optional<StateStore> state() {
    return Optional.of(state);
  }

  private static List<RecordKey> addresses(String modelId, Collection<String> keys) {
    return keys.stream().map(key -> RecordKey.ofVector(modelId, key)).toList();
  }

  private final class State implements StateStore {
    @Override
    public Optional<byte[]> read(String name) {
      return content(log.find(List.of(RecordKey.ofState(name))));
    }

    @Override
    public void update(String name, Function<Optional<byte[]>, byte[]> change) {
      log.write(
          List.of(RecordKey.ofState(name)),
          present -> List.of(LogRecord.ofState(name, change.apply(content(present)))));
    }

    private static Optional<byte[]> content(List<LogRecord> found) {
      return found.stream().findFirst().map(LogRecord::content);
    }
  }
}
