package dev.toolselect.core.request;

import dev.toolselect.api.SelectionException;
import dev.toolselect.api.StateStore;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ToolSearch;
import dev.toolselect.core.guard.Backlog;
import dev.toolselect.core.guard.Checks;
import dev.toolselect.core.request.json.BodyEdits;
import dev.toolselect.core.request.json.BodyLimits;
import dev.toolselect.core.request.json.UnfilterableException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Takes the JSON body of a request to a model, and returns it with fewer tools. It recognises
 * OpenAI Chat Completions and Responses, Anthropic Messages, Gemini's generateContent and
 * Interactions, and Bedrock Converse, also in batches and in bodies that ask for a count of tokens.
 *
 * <p>Only the tools and the fields that depend on them change; the rest stays byte for byte. No
 * body makes it throw: one that it cannot filter comes back as it was, with the reason.
 *
 * <p>Thread-safe. Keep one, since it remembers the tools that it has parsed.
 *
 * <p>When tools are ranked, some stay even if the selector excludes them: built-in tools (whatever
 * is not a function or custom tool), those that the tool choice or an allowed list names, those
 * that the history calls or refers to, and {@code search_tools}. Admitted tools that already have
 * {@code defer_loading} stay. If there is no search of the provider's for them, one of the
 * functions must be the search, so all admitted ones stay.
 *
 * <p>All admitted tools stay if nothing matches and the request requires a call. An emptied list,
 * group, namespace or {@code additional_tools} item is removed. A dropped tool's {@code
 * cache_control} moves to the last tool kept, but not past a marker that stays. Each request of a
 * batch comes out as it would alone, in any mode.
 */
public final class RequestFilter {

  /** What happens to the tools that are not selected. Later releases may add constants. */
  public enum Mode {
    /**
     * They are removed. The default, for every format. A changed list loses the prompt cache. Where
     * it could also be rejected, only excluded tools go, with a {@linkplain
     * FilteredRequest#reason() reason}.
     *
     * <p>In that case an excluded tool stays out even if the history calls it, so that the list is
     * the same on every turn. It is sent only if the tool choice, an Anthropic search result or web
     * fetch, or a block that adds or removes tools names it. A list longer than the tool limit is
     * still cut by rank.
     */
    REMOVE,
    /**
     * They stay, and {@code tool_choice} allows only the selected ones, which keeps OpenAI's prompt
     * cache but saves no tokens. A list that is longer than the provider takes is cut as with
     * {@link #REMOVE}.
     *
     * <p>The choice lists the selected and the built-in tools in the request's mode, {@code auto}
     * or {@code required}, and becomes {@code "none"} if there are none. Any other tool choice is
     * respected. Such a list cannot name namespaced or deferred tools, a tool search or the older
     * {@code functions}, so those requests lose only excluded tools. So do those with {@code
     * additional_tools} in the input, or with a web search, which some models take only with the
     * choice {@code auto}.
     */
    ALLOWED_TOOLS,
    /**
     * All functions get {@code defer_loading}, and {@link ToolSearch search_tools} is added, which
     * keeps Anthropic's prompt cache. Pass its calls to {@link RequestFilter#answerSearch}.
     *
     * <p>The search tool comes last and takes any cache marker. Excluded tools are removed. A tool
     * with {@code "defer_loading": false} stays loaded. So does one that {@code tool_choice}
     * forces, which changes the list for that request: it loses the cache, and a model that binds
     * its thinking can reject it.
     */
    DEFER_LOADING,
    /**
     * They stay out of view, and each step's new tools are added after the history, which keeps the
     * prompt cache and the model's thinking. For Anthropic Messages and OpenAI Responses; elsewhere
     * all admitted tools are sent. Send the {@linkplain FilteredRequest#betas() beta headers} with
     * it.
     */
    APPEND
  }

  private static final Unchanged NOTHING_TO_CHANGE =
      new Unchanged(Unchanged.Reason.NOTHING_TO_CHANGE, "all of the request's tools are to stay");

  private final BodyLimits limits;
  private final RequestRewriter rewriter;
  private final @Nullable Backlog shadow;

  private RequestFilter(ToolSelector selector, FilterSettings settings) {
    limits = settings.limits();
    shadow = settings.shadow() ? Backlog.ofShadow() : null;
    rewriter = new RequestRewriter(selector, settings);
  }

  /** Returns a filter with the default settings. */
  public static RequestFilter of(ToolSelector selector) {
    return builder(selector).build();
  }

  /** Starts a filter. */
  public static Builder builder(ToolSelector selector) {
    return new Builder(Checks.present(selector, "selector"));
  }

  /**
   * Filters a body.
   *
   * @throws SelectionException if ranking fails and the selector is set not to fall back
   */
  public FilteredRequest<String> filter(String body) {
    Checks.present(body, "body");
    return filter(body, () -> limits.encode(body), edits -> edits.applyTo(body));
  }

  /**
   * Filters a body in UTF-8. The array is not changed.
   *
   * @throws SelectionException if ranking fails and the selector is set not to fall back
   */
  public FilteredRequest<byte[]> filter(byte[] body) {
    Checks.present(body, "body");
    return filter(body, () -> body, BodyEdits::toBytes);
  }

  private RequestRewriter.Plan inShadow(Backlog backlog, byte[] body) {
    RequestRewriter.Plan plan = rewriter.planAllAdmitted(body);
    byte[] copy = body.clone();
    backlog.add(
        () -> {
          try {
            rewriter.plan(copy);
          } catch (UnfilterableException e) {
            rewriter.report(Unchanged.of(e));
          }
        });
    return plan;
  }

  private <B> FilteredRequest<B> filter(
      B body, Supplier<byte[]> bytes, Function<BodyEdits, B> apply) {
    try {
      RequestRewriter.Plan plan =
          shadow == null ? rewriter.plan(bytes.get()) : inShadow(shadow, bytes.get());
      return plan.edits().isEmpty()
          ? new FilteredRequest<>(
              body,
              plan.selection(),
              Optional.of(plan.unranked().orElse(NOTHING_TO_CHANGE)),
              plan.unranked(),
              plan.betas())
          : new FilteredRequest<>(
              apply.apply(plan.edits()),
              plan.selection(),
              Optional.empty(),
              plan.unranked(),
              plan.betas());
    } catch (UnfilterableException e) {
      Unchanged why = Unchanged.of(e);
      rewriter.report(why);
      return new FilteredRequest<>(
          body, Optional.empty(), Optional.of(why), Optional.of(why), List.of());
    }
  }

  /**
   * Answers a model's search for tools: a call of {@code search_tools} under {@link
   * Mode#DEFER_LOADING}, or OpenAI Responses' client-side tool search in any mode. It finds no tool
   * that the selector excludes.
   *
   * <p>OpenAI's search reads the {@code query} argument, or all text arguments if there is none,
   * and finds nothing for arguments without text. It looks among all of the request's functions,
   * deferred or not, and returns them in the request's order, each inside its namespace.
   *
   * @param body the request that the model replied to; for OpenAI, as it was before filtering
   * @param arguments as JSON text, Anthropic's call's {@code input}, or OpenAI's whole {@code
   *     tool_search_call} item
   * @return JSON text. For Anthropic, the {@code content} of the {@code tool_result}: {@code
   *     tool_reference} blocks, best first, or a text block if nothing was found or the arguments
   *     are bad. For OpenAI, the {@code tool_search_output} item, with whole definitions
   * @throws IllegalArgumentException if the body or the item is not such a one, or is past a limit
   */
  public String answerSearch(String body, String arguments) {
    Checks.present(body, "body");
    return answerSearch(() -> limits.encode(body), arguments);
  }

  /** As {@link #answerSearch(String, String)}, for a body in UTF-8. */
  public String answerSearch(byte[] body, String arguments) {
    Checks.present(body, "body");
    return answerSearch(() -> body, arguments);
  }

  private String answerSearch(Supplier<byte[]> body, String arguments) {
    Checks.present(arguments, "arguments");
    try {
      return rewriter.answerSearch(body.get(), arguments);
    } catch (UnfilterableException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }

  /** Builds filters. Not thread-safe. */
  public static final class Builder {
    /** Reading a tool's schema takes stack in proportion to its depth. */
    private static final int MAX_DEPTH = 500;

    private final ToolSelector selector;
    private Mode mode = Mode.REMOVE;
    private @Nullable JsonPath queryPath;
    private @Nullable JsonPath toolsPath;
    private boolean tags = true;
    private boolean shadow;
    private @Nullable String model;
    private @Nullable StateStore memory;
    private OptionalInt toolLimit = OptionalInt.empty();
    private int maxBytes = 64 << 20;
    private int maxDepth = 200;
    private int maxOffered = 100_000;

    private Builder(ToolSelector selector) {
      this.selector = selector;
    }

    /**
     * Sets what happens to the tools that are not selected.
     *
     * @param mode {@link Mode#REMOVE} by default
     * @throws NullPointerException if it is null
     */
    public Builder mode(Mode mode) {
      this.mode = Checks.present(mode, "mode");
      return this;
    }

    /**
     * Treats every request as one for this model, whatever it names. Use it for Bedrock, whose body
     * has no model, for an alias, and for a model that is newer than this library.
     *
     * <p>If an alias hides a Claude model that binds its thinking and the first turn shows no sign
     * of that, the turn is filtered and the provider can reject the next.
     *
     * @param model a provider's own name, such as {@code claude-opus-5-5}
     * @throws NullPointerException if it is null
     */
    public Builder model(String model) {
      this.model = Checks.present(model, "model");
      return this;
    }

    /**
     * Shares what {@link Mode#APPEND} has added with other instances, and over restarts. It is for
     * clients that do not send the additions back.
     *
     * @param store such as a vector store's {@code state()}; it gets at most 2,048 records
     * @throws NullPointerException if it is null
     */
    public Builder memory(StateStore store) {
      this.memory = Checks.present(store, "memory");
      return this;
    }

    /**
     * Sets where the query is: a text, a list of parts or a message.
     *
     * <p>A path that comes to a tool result or an assistant's message gives way to the last user
     * message. Without {@link #toolsPath}, it starts at each request inside a batch or a token
     * count.
     *
     * @param path such as {@code $.messages[-1].content}
     * @throws IllegalArgumentException if the path is malformed
     * @throws NullPointerException if it is null
     */
    public Builder queryPath(String path) {
      queryPath = path(path, "queryPath");
      return this;
    }

    /**
     * Sets where the tools are: a list, or a text with tags.
     *
     * <p>If a known request surrounds the tools, as with {@code $.body.tools} in a batch file, its
     * messages and tool choice count as usual. A list outside its format's usual place is never
     * emptied.
     *
     * @param path such as {@code $.tools[0].function_declarations}
     * @throws IllegalArgumentException if the path is malformed
     * @throws NullPointerException if it is null
     */
    public Builder toolsPath(String path) {
      toolsPath = path(path, "toolsPath");
      return this;
    }

    /**
     * Sets whether {@code <toolname>}, {@code <tooldescription>} and {@code <userq>} in a prompt
     * are read and removed.
     *
     * <p>Tagged tools are read from the system and user texts of a request that lists no functions,
     * or from the text at {@link #toolsPath}. {@code <userq>} marks the query with either form of
     * tools. A tag without its partner is plain text. A space replaces two tags that touch, and
     * {@code (none)} a text of which nothing is left.
     *
     * @param read true by default; with false, no message is ever changed
     */
    public Builder tags(boolean read) {
      tags = read;
      return this;
    }

    /**
     * Sets whether to select in shadow: the model is sent all admitted tools, and the selector's
     * listeners hear what would have been sent and missed. That work is done on another thread, so
     * it neither delays nor fails a request.
     *
     * @param shadow false by default
     */
    public Builder shadow(boolean shadow) {
      this.shadow = shadow;
      return this;
    }

    /**
     * Sets the most tools to send.
     *
     * <p>A fallback to all tools stays within it too. OpenAI states no limit for Responses, and
     * users report both success with 600 tools and server errors with 256.
     *
     * @param tools by default 128 for Chat Completions, and 512 for Gemini
     * @throws IllegalArgumentException if it is less than 1
     */
    public Builder toolLimit(int tools) {
      toolLimit = OptionalInt.of(Checks.atLeast(1, tools, "toolLimit"));
      return this;
    }

    /**
     * Sets the largest body.
     *
     * @param bytes its size in UTF-8; 64 MiB by default
     * @throws IllegalArgumentException if it is less than 1
     */
    public Builder maxBytes(int bytes) {
      maxBytes = Checks.atLeast(1, bytes, "maxBytes");
      return this;
    }

    /**
     * Sets how deep a body may nest.
     *
     * @param depth 200 by default
     * @throws IllegalArgumentException if it is not from 1 to 500
     */
    public Builder maxDepth(int depth) {
      maxDepth = Checks.inRange(depth, 1, MAX_DEPTH, "maxDepth");
      return this;
    }

    /**
     * Sets the most tools that a body may have.
     *
     * <p>It also bounds the values that the filter looks at, to ten for each tool or a million,
     * whichever is more.
     *
     * @param tools 100,000 by default
     * @throws IllegalArgumentException if it is less than 1
     */
    public Builder maxOffered(int tools) {
      maxOffered = Checks.atLeast(1, tools, "maxOffered");
      return this;
    }

    /** Returns the filter. */
    public RequestFilter build() {
      BodyLimits limits = new BodyLimits(maxBytes, maxDepth, maxOffered);
      return new RequestFilter(
          selector,
          new FilterSettings(
              mode,
              limits,
              toolLimit,
              queryPath,
              toolsPath,
              tags,
              model,
              shadow ? null : memory,
              shadow));
    }

    private static JsonPath path(String path, String setting) {
      return new JsonPath(Objects.requireNonNull(path, setting + " must not be null"), setting);
    }
  }
}
