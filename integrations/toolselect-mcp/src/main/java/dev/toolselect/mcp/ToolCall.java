package dev.toolselect.mcp;

import dev.toolselect.core.guard.Checks;
import dev.toolselect.mcp.shared.Caller;
import io.modelcontextprotocol.spec.McpSchema.ProgressNotification;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One call of a tool. Immutable, as far as the arguments' own values are. */
public final class ToolCall {
  private static final ThreadLocal<@Nullable Caller> HANDLED_FOR = new ThreadLocal<>();

  private final String name;
  private final Map<String, Object> arguments;
  private final Map<String, Object> meta;
  private final @Nullable Consumer<ProgressNotification> progress;
  private final Caller caller;

  private ToolCall(
      String name,
      Map<String, Object> arguments,
      Map<String, Object> meta,
      @Nullable Consumer<ProgressNotification> progress,
      Caller caller) {
    this.caller = caller;
    this.name = name;
    this.arguments = arguments;
    this.meta = meta;
    this.progress = progress;
  }

  /** Returns a call. The arguments are JSON values: maps, lists, texts, numbers, booleans, null. */
  public static ToolCall of(String name, Map<String, ?> arguments) {
    Checks.present(name, "name");
    return new ToolCall(name, copy(arguments, "arguments"), Map.of(), null, Caller.NOBODY);
  }

  /** Returns a copy with other arguments. */
  public ToolCall withArguments(Map<String, ?> arguments) {
    return new ToolCall(name, copy(arguments, "arguments"), meta, progress, caller);
  }

  /** Returns a copy that sends this as the request's {@code _meta}, less any progress token. */
  public ToolCall withMeta(Map<String, ?> meta) {
    Map<String, Object> sent = new LinkedHashMap<>(Checks.present(meta, "meta"));
    Caller from = sent.remove(Caller.KEY) instanceof Caller client ? client : caller;
    return new ToolCall(name, arguments, Collections.unmodifiableMap(sent), progress, from);
  }

  /** Returns a copy that asks for progress. The listener may run on any thread. */
  public ToolCall withProgress(Consumer<ProgressNotification> listener) {
    return new ToolCall(name, arguments, meta, Checks.present(listener, "listener"), caller);
  }

  /** Runs the handler, whose hooks may pass on a new call in place of this one. */
  <T> T handledBy(Function<ToolCall, T> handler) {
    Caller outer = HANDLED_FOR.get();
    HANDLED_FOR.set(caller);
    try {
      return handler.apply(this);
    } finally {
      HANDLED_FOR.set(outer);
    }
  }

  /** Returns the client that this call is for, even if a hook made it. */
  Caller caller() {
    Caller handled = HANDLED_FOR.get();
    return handled != null && caller.equals(Caller.NOBODY) ? handled : caller;
  }

  /** Returns the call for a client, unless it is for one already. */
  ToolCall from(Caller client) {
    return caller.equals(Caller.NOBODY)
        ? new ToolCall(name, arguments, meta, progress, client)
        : this;
  }

  ToolCall withName(String other) {
    return new ToolCall(other, arguments, meta, progress, caller);
  }

  /** Returns the tool's name. */
  public String name() {
    return name;
  }

  /** Returns the arguments. */
  public Map<String, Object> arguments() {
    return arguments;
  }

  /** Returns the request's {@code _meta}. */
  public Map<String, Object> meta() {
    return meta;
  }

  /** Returns who hears of progress, if anyone asked for it. */
  public Optional<Consumer<ProgressNotification>> progress() {
    return Optional.ofNullable(progress);
  }

  /** Leaves out the arguments, so that it is safe to log. */
  @Override
  public String toString() {
    return "ToolCall[" + name + "]";
  }

  /** Unlike Map.copyOf, this keeps the order and JSON's nulls. */
  private static Map<String, Object> copy(Map<String, ?> values, String parameter) {
    return Collections.unmodifiableMap(new LinkedHashMap<>(Checks.present(values, parameter)));
  }
}
