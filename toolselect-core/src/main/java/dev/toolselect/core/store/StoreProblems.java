package dev.toolselect.core.store;

import dev.toolselect.api.StoreException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What one store has found wrong. */
final class StoreProblems {
  private static final Logger LOG = LoggerFactory.getLogger("dev.toolselect");

  /** A failing disk can go on damaging the file. */
  private static final int MAX_KEPT = 16;

  private final List<String> recovered = new ArrayList<>();
  private @Nullable String writeFailure;

  /** Logs, once, a fault that no call throws for. */
  synchronized void report(String message) {
    if (!recovered.contains(message)) {
      if (recovered.size() == MAX_KEPT) {
        recovered.remove(0);
      }
      recovered.add(message);
      LOG.warn("{}", message);
    }
  }

  /** Notes how the latest write ended. */
  synchronized void written(@Nullable StoreException failure) {
    writeFailure = failure == null ? null : failure.getMessage();
  }

  synchronized List<String> list() {
    List<String> all = new ArrayList<>(recovered);
    if (writeFailure != null) {
      all.add(writeFailure);
    }
    return all;
  }

  /** Returns the system's words for a failure, which some exceptions carry only in their class. */
  static String reason(IOException e) {
    if (e instanceof AccessDeniedException) {
      return e.getMessage() + ": permission denied";
    }
    if (e instanceof FileAlreadyExistsException) {
      return e.getMessage() + " is in the way";
    }
    return e.getMessage() == null ? e.getClass().getSimpleName() : e.getMessage();
  }
}
