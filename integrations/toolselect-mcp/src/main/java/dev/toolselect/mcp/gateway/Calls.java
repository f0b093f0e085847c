package dev.toolselect.mcp.gateway;

import dev.toolselect.core.text.Excerpt;
import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.McpTool;
import dev.toolselect.mcp.ToolCall;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.ProgressNotification;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.FutureTask;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Calls the catalog's tools, and turns a model's mistakes into answers that it can act on. */
final class Calls {
  static final String NOT_AN_OBJECT = "arguments must be a JSON object.";

  private static final int MAX_AT_ONCE = 16;

  private final McpCatalog catalog;
  private final Teacher teacher;
  private final Executor workers;
  private final ArgumentCheck check = new ArgumentCheck();

  Calls(McpCatalog catalog, Teacher teacher, Executor workers) {
    this.catalog = catalog;
    this.teacher = teacher;
    this.workers = workers;
  }

  CallToolResult byName(String name, @Nullable Object arguments, Caller caller) {
    McpTool tool = catalog.tool(name).orElse(null);
    if (tool == null) {
      return Results.error(unknown(name));
    }
    Object value = Json.unquoted(arguments);
    String fault =
        value == null || value instanceof Map<?, ?>
            ? check.fault(tool, Json.members(value))
            : NOT_AN_OBJECT;
    if (fault != null) {
      return Results.wrongArguments(
          name, fault, Results.withoutDialect(tool.sdkTool().inputSchema()));
    }
    ToolCall call = ToolCall.of(name, Json.members(value)).withMeta(caller.meta());
    Consumer<ProgressNotification> progress = caller.progress();
    CallToolResult result = catalog.call(progress == null ? call : call.withProgress(progress));
    String query = Results.isError(result) ? null : caller.finds().used(name);
    if (query != null) {
      teacher.succeeded(query, name);
    }
    return result;
  }

  /** Says that there is no such tool, and what may be the reason. */
  String unknown(String name) {
    List<String> sentences = new ArrayList<>(List.of(Spelling.unknownTool(name, catalog)));
    sentences.addAll(Results.troubles(catalog));
    return String.join(" ", sentences);
  }

  /** Answers {@code call_tool}. */
  CallToolResult one(Map<String, Object> call, Caller caller) {
    if (!(call.get("name") instanceof String name)) {
      return MetaTool.CALL_TOOL.misused("name must be a tool's name.");
    }
    for (String key : call.keySet()) {
      // Running the tool without a misplaced argument could do something that was not meant.
      if (!key.equals("name") && !key.equals("arguments")) {
        return MetaTool.CALL_TOOL.misused(
            Excerpt.quoted(key) + " is unknown. Put the tool's arguments inside \"arguments\".");
      }
    }
    return byName(name, call.get("arguments"), caller);
  }

  /** Answers {@code call_tools}. */
  CallToolResult several(Map<String, Object> arguments, Caller caller) throws InterruptedException {
    if (!(Json.unquoted(arguments.get("calls")) instanceof List<?> calls)
        || calls.isEmpty()
        || calls.size() > MAX_AT_ONCE) {
      return MetaTool.CALL_TOOLS.misused("calls must be a list of 1 to " + MAX_AT_ONCE + " calls.");
    }
    // Progress must rise, so the calls' own cannot be mixed: it counts those that have finished.
    Caller silent = new Caller(caller.finds(), caller.meta(), null);
    AtomicInteger finished = new AtomicInteger();
    List<FutureTask<CallToolResult>> tasks = new ArrayList<>();
    for (Object call : calls) {
      tasks.add(
          new FutureTask<>(
              () -> {
                CallToolResult result = one(Json.members(call), silent);
                report(caller, finished, calls.size());
                return result;
              }));
    }
    try {
      start(tasks.subList(1, tasks.size()));
      // Runs those that have no thread yet, so that a full pool cannot wait for itself.
      for (int i = 0; i < tasks.size() && !Thread.currentThread().isInterrupted(); i++) {
        tasks.get(i).run();
      }
      return joined(calls, tasks);
    } finally {
      tasks.forEach(task -> task.cancel(true));
    }
  }

  private void start(List<FutureTask<CallToolResult>> tasks) {
    try {
      tasks.forEach(workers::execute);
    } catch (RejectedExecutionException e) {
      // The caller's own thread runs the rest.
    }
  }

  private static void report(Caller caller, AtomicInteger finished, double total) {
    Consumer<ProgressNotification> progress = caller.progress();
    if (progress != null) {
      synchronized (finished) {
        progress.accept(
            ProgressNotification.builder("", finished.incrementAndGet()).total(total).build());
      }
    }
  }

  private static CallToolResult joined(List<?> calls, List<FutureTask<CallToolResult>> tasks)
      throws InterruptedException {
    CallToolResult.Builder all = CallToolResult.builder();
    boolean allFailed = true;
    for (int i = 0; i < tasks.size(); i++) {
      CallToolResult result;
      try {
        result = tasks.get(i).get();
      } catch (ExecutionException e) {
        result = Results.error("The call failed in the gateway.");
      }
      allFailed &= Results.isError(result);
      all.addTextContent(
          Json.text(
              Json.object(
                  "call", i + 1,
                  "name", Json.members(calls.get(i)).get("name"),
                  "isError", Results.isError(result),
                  "blocks", result.content().size(),
                  "structuredContent", result.structuredContent(),
                  "_meta", result.meta())));
      result.content().forEach(all::addContent);
    }
    return all.isError(allFailed).build();
  }
}
