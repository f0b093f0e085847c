package dev.toolselect.core.rank;

import dev.toolselect.core.index.Indexer.Query;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One reported call. It has no query text.
 *
 * @param query the query's vector; null if the call failed or there is none
 * @param companions the other tools that served the same run or query before it, oldest first
 * @param millis when it was reported, since the epoch
 * @param ofRun whether it is a run's first call of the tool
 * @param isNew false if the call has been counted as a miss already
 */
record UsageReport(
    String tool,
    boolean worked,
    @Nullable Query query,
    List<String> companions,
    long millis,
    boolean ofRun,
    boolean isNew) {}
