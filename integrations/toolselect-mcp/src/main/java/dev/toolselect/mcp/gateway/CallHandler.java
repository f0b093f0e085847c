package dev.toolselect.mcp.gateway;

import dev.toolselect.core.ToolUsage;
import dev.toolselect.core.delivery.MetaTools;
import dev.toolselect.core.text.Excerpt;
import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.McpTool;
import dev.toolselect.mcp.ToolCall;
import dev.toolselect.mcp.shared.Caller;
import dev.toolselect.mcp.shared.Chain;
import dev.toolselect.mcp.shared.Json;
import dev.toolselect.mcp.shared.Threads;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.ProgressNotification;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Calls the catalog's tools, and turns a model's mistakes into answers that it can act on. */
final class CallHandler {
  static final String NOT_AN_OBJECT = "arguments must be a JSON object.";

  private static final Logger LOG = LoggerFactory.getLogger(CallHandler.class);

  private final @Nullable ToolUsage usage;

  private final int maxResultChars;

  /** A report of a successful call may embed its query, so it must not delay the result. */
  private final ExecutorService reports = Threads.pool("learning", 1);

  CallHandler(GatewaySettings settings) {
    this.usage = settings.usage();
    this.maxResultChars = settings.maxResultChars();
  }

  CallToolResult byName(String name, @Nullable Object arguments, CallContext context) {
    McpCatalog catalog = context.catalog();
    McpTool tool = catalog.tool(name).orElse(null);
    if (tool == null) {
      return ToolResults.error(NameSuggestions.unknownToolWithNotes(name, catalog));
    }
    Object value = Json.unquoted(arguments);
    String fault = value == null || value instanceof Map<?, ?> ? fault(tool, value) : NOT_AN_OBJECT;
    if (fault != null && value instanceof Map<?, ?>) {
      value = ArgumentRepair.mend(Json.members(tool.sdkTool().inputSchema()), Json.members(value));
      fault = fault(tool, value);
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
    if (learner != null && !Thread.currentThread().isInterrupted()) {
      try {
        reports.execute(
            ToolResults.isError(result)
                ? () -> learner.failed(name)
                : () -> learner.succeeded(name, Objects.requireNonNullElse(query, "")));
      } catch (RejectedExecutionException e) {
        LOG.debug("Learning is behind or has ended, so a call of {} is not reported", name);
      }
    }
    return ResultCap.apply(result, maxResultChars);
  }

  private static @Nullable String fault(McpTool tool, @Nullable Object arguments) {
    return MetaTools.fault(tool, Json.members(arguments))
        .map(why -> "its arguments are wrong: " + why)
        .orElse(null);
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
            Excerpt.quoted(key) + " is unknown. Put the tool's arguments inside \"arguments\".");
      }
    }
    return byName(name, call.get("arguments"), context);
  }

  /** Answers {@code call_tools}. */
  CallToolResult callSeveral(Map<String, Object> arguments, CallContext context)
      throws InterruptedException {
    if (!(Json.unquoted(arguments.get("calls")) instanceof List<?> calls)
        || calls.isEmpty()
        || calls.size() > Chain.MAX_CALLS) {
      return MetaTool.CALL_TOOLS.usageError(
          "calls must be a list of 1 to " + Chain.MAX_CALLS + " calls.");
    }
    Map<String, Chain.Step> steps = new LinkedHashMap<>();
    Map<String, Map<String, Object>> written = new HashMap<>();
    Set<String> ids = new HashSet<>();
    for (Object entry : calls) {
      Map<String, Object> call = Json.copy(Json.members(entry));
      Object id = call.remove("id");
      String name = id == null ? "#" + steps.size() : id.toString();
      if (id != null && !ids.add(name)) {
        return MetaTool.CALL_TOOLS.usageError(
            "two calls have the id " + Excerpt.quoted(name) + ".");
      }
      written.put(name, call);
      steps.put(name, new Chain.Step("", Json.unquoted(call.get("arguments"))));
    }
    Chain chain;
    try {
      chain = new Chain(steps, ids, false);
    } catch (IllegalArgumentException e) {
      return MetaTool.CALL_TOOLS.usageError(e.getMessage() + ".");
    }
    if (context.meta().get(Caller.KEY) instanceof Caller caller) {
      caller.makesSeveralCalls();
    }
    Chain.Runner runner =
        (name, step, progress) -> {
          Map<String, Object> call = Json.copy(written.get(name));
          call.put("arguments", Objects.requireNonNullElse(step.arguments(), Map.of()));
          return callOne(
              call,
              new CallContext(context.catalog(), context.history(), context.meta(), progress));
        };
    return joined(calls, List.copyOf(chain.run(Map.of(), runner, context.progress()).values()));
  }

  private static CallToolResult joined(List<?> calls, List<CallToolResult> results) {
    CallToolResult.Builder all = CallToolResult.builder();
    boolean allFailed = true;
    for (int i = 0; i < results.size(); i++) {
      CallToolResult result = results.get(i);
      allFailed &= ToolResults.isError(result);
      Map<String, Object> heading =
          Json.object(
              "call",
              i + 1,
              "id",
              Json.members(calls.get(i)).get("id"),
              "name",
              Json.members(calls.get(i)).get("name"),
              "isError",
              ToolResults.isError(result),
              "blocks",
              result.content().size(),
              "structuredContent",
              result.structuredContent(),
              "_meta",
              result.meta());
      all.addTextContent(Json.sdkText(heading));
      result.content().forEach(all::addContent);
    }
    return all.isError(allFailed).build();
  }
}
