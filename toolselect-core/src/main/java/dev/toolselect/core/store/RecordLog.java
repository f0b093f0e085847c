package dev.toolselect.core.store;

import java.util.Collection;
import java.util.List;
import java.util.function.UnaryOperator;

/** Where a {@link FileVectorStore} keeps its records. Safe from any thread. */
interface RecordLog {
  /** Returns the live records among these. */
  List<LogRecord> find(Collection<RecordKey> addresses);

  /** Adds, atomically, the records that a function makes of the live ones among these. */
  void write(Collection<RecordKey> addresses, UnaryOperator<List<LogRecord>> change);
}
