package dev.toolselect.core.store;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.toolselect.api.StoreException;
import java.io.IOException;
import java.io.InputStream;
import java.lang.ref.SoftReference;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.UnaryOperator;

/** A log that is read from the classpath. Changes are kept in memory, and override it. */
final class ResourceLog implements RecordLog {
  private final ClassLoader loader;
  private final String resource;
  private final String subject;
  private final StoreProblems problems;
  private final RecordIndex contents;

  /** Bounded as a memory store is. State weighs nothing, so it is never dropped. */
  private final Cache<RecordKey, LogRecord> changes =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .maximumWeight(MemoryVectorStore.DEFAULT_CAPACITY)
          .<RecordKey, LogRecord>weigher((address, entry) -> address.isState() ? 0 : 1)
          .build();

  /** A jar's entry cannot be read at an offset, so it is held whole until memory is wanted. */
  private SoftReference<byte[]> bytes = new SoftReference<>(null);

  ResourceLog(ClassLoader loader, String resource, StoreProblems problems) {
    this.loader = loader;
    this.resource = resource;
    this.subject = "the resource " + resource;
    this.problems = problems;
    this.contents = new RecordIndex(subject);
  }

  @Override
  public synchronized List<LogRecord> find(Collection<RecordKey> addresses) {
    List<LogRecord> found = new ArrayList<>();
    List<RecordKey> unchanged = new ArrayList<>();
    for (RecordKey address : addresses) {
      LogRecord changed = changes.getIfPresent(address);
      if (changed == null) {
        unchanged.add(address);
      } else if (!changed.isRemoval()) {
        found.add(changed);
      }
    }
    try {
      found.addAll(contents.find(ByteSource.of(bytes()), unchanged));
    } catch (IOException e) {
      throw new StoreException(
          "%s cannot be read (%s); check that the build packs it, unfiltered"
              .formatted(subject, StoreProblems.reason(e)),
          e);
    }
    if (contents.damage() != null) {
      problems.report(contents.damage() + " Build it again, and pack it unfiltered");
    }
    return found;
  }

  @Override
  public synchronized void write(
      Collection<RecordKey> addresses, UnaryOperator<List<LogRecord>> change) {
    change.apply(find(addresses)).forEach(entry -> changes.put(entry.address(), entry));
  }

  private byte[] bytes() throws IOException {
    byte[] held = bytes.get();
    if (held == null) {
      try (InputStream in = loader.getResourceAsStream(resource)) {
        if (in == null) {
          throw new IOException("it is not on the classpath");
        }
        held = in.readAllBytes();
      }
      if (held.length == 0) {
        throw new IOException("it is empty");
      }
      bytes = new SoftReference<>(held);
    }
    return held;
  }
}
