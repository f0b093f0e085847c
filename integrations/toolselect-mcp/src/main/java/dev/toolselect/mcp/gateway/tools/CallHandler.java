package dev.toolselect.mcp.gateway.tools;

import dev.toolselect.core.ToolUsage;
import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.McpTool;
import dev.toolselect.mcp.ToolCall;
import dev.toolselect.mcp.bridge.Texts;
import dev.toolselect.mcp.shared.Json;
import dev.toolselect.mcp.shared.Threads;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.ProgressNotification;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.FutureTask;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Calls the catalog's tools, and turns a model's mistakes into answers that it can act on. */
final class CallHandler {
  static final String NOT_AN_OBJECT = "arguments must be a JSON object.";

  private static final Logger LOG = LoggerFactory.getLogger(CallHandler.class);
  private static final int MAX_AT_ONCE = 16;

  private final @Nullable ToolUsage usage;
  private final Executor workers;
  private final int maxResultChars;
  private final ArgumentValidator check = new ArgumentValidator();

  /** A report of a successful call may embed its query, so it must not delay the result. */
  private final ExecutorService reports = Threads.pool("learning", 1);

  CallHandler(GatewaySettings settings, Executor workers) {
    this.usage = settings.usage();
    this.maxResultChars = settings.maxResultChars();
    this.workers = workers;
  }

  CallToolResult byName(String name, @Nullable Object arguments, CallContext context) {
    McpCatalog catalog = context.catalog();
    McpTool tool = catalog.tool(name).orElse(null);
    if (tool == null) {
      return ToolResults.error(NameSuggestions.unknownToolWithNotes(name, catalog));
    }
    Object value = Json.unquoted(arguments);
    String fault =
        value == null || value instanceof Map<?, ?>
            ? check.fault(tool, Json.members(value))
            : NOT_AN_OBJECT;
    if (fault != null && value instanceof Map<?, ?>) {
      value = ArgumentRepair.mend(Json.members(tool.sdkTool().inputSchema()), Json.members(value));
      fault = check.fault(tool, Json.members(value));
    }
    if (fault != null) {
      return ToolResults.wrongArguments(
          name, fault, ToolResults.withoutDialect(tool.sdkTool().inputSchema()));
    }
    ToolCall call = ToolCall.of(name, Json.members(value)).withMeta(context.meta());
    Consumer<ProgressNotification> progress = context.progress();
    CallToolResult result = catalog.call(progress == null ? call : call.withProgress(progress));
    String query = ToolResults.isError(result) ? null : context.history().used(name);
    ToolUsage learner = usage;
    if (query != null && learner != null) {
      try {
        reports.execute(() -> learner.succeeded(name, query));
      } catch (RejectedExecutionException e) {
        LOG.debug("Learning is behind or has ended, so a call of {} is not reported", name);
      }
    }
    return ResultCap.apply(result, maxResultChars);
  }

  /** Lets the reports arrive, so that the application can flush them. */
  void close() {
    Threads.drain(reports, Duration.ofSeconds(2));
  }

  /** Answers {@code call_tool}. */
  CallToolResult callOne(Map<String, Object> call, CallContext context) {
    if (!(call.get("name") instanceof String name)) {
      return MetaTool.CALL_TOOL.usageError("name must be a tool's name.");
    }
    for (String key : call.keySet()) {
      // Running the tool without a misplaced argument could do something that was not meant.
      if (!key.equals("name") && !key.equals("arguments")) {
        return MetaTool.CALL_TOOL.usageError(
            Texts.quoted(key) + " is unknown. Put the tool's arguments inside \"arguments\".");
      }
    }
    return byName(name, call.get("arguments"), context);
  }

  /** Answers {@code call_tools}. */
  CallToolResult callSeveral(Map<String, Object> arguments, CallContext context)
      throws InterruptedException {
    if (!(Json.unquoted(arguments.get("calls")) instanceof List<?> calls)
        || calls.isEmpty()
        || calls.size() > MAX_AT_ONCE) {
      return MetaTool.CALL_TOOLS.usageError(
          "calls must be a list of 1 to " + MAX_AT_ONCE + " calls.");
    }
    // Progress must rise, so the calls' own cannot be mixed: it counts those that have finished.
    CallContext silent =
        new CallContext(context.catalog(), context.history(), context.meta(), null);
    AtomicInteger finished = new AtomicInteger();
    Consumer<ProgressNotification> progress = context.progress();
    double total = calls.size();
    UnaryOperator<CallToolResult> counted =
        result -> {
          synchronized (finished) {
            var step = ProgressNotification.builder("", finished.incrementAndGet()).total(total);
            Optional.ofNullable(progress).ifPresent(listener -> listener.accept(step.build()));
          }
          return result;
        };
    List<FutureTask<CallToolResult>> tasks = new ArrayList<>();
    for (Object call : calls) {
      tasks.add(new FutureTask<>(() -> counted.apply(callOne(Json.members(call), silent))));
    }
    try {
      tasks.subList(1, tasks.size()).forEach(workers::execute);
    } catch (RejectedExecutionException e) {
      // This thread runs the rest.
    }
    try {
      // Runs those that have no thread yet, so that a full pool cannot wait for itself.
      for (int i = 0; i < tasks.size() && !Thread.currentThread().isInterrupted(); i++) {
        tasks.get(i).run();
      }
      return joined(calls, tasks);
    } finally {
      tasks.forEach(task -> task.cancel(true));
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
        result = ToolResults.error("The call failed in the gateway.");
      }
      allFailed &= ToolResults.isError(result);
      Map<String, Object> heading =
          Json.object(
              "call", i + 1,
              "name", Json.members(calls.get(i)).get("name"),
              "isError", ToolResults.isError(result),
              "blocks", result.content().size(),
              "structuredContent", result.structuredContent(),
              "_meta", result.meta());
      all.addTextContent(Json.sdkText(heading));
      result.content().forEach(all::addContent);
    }
    return all.isError(allFailed).build();
  }
}
