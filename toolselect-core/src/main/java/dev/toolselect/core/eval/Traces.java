package dev.toolselect.core.eval;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.toolselect.core.syntax.Fields;
import dev.toolselect.core.syntax.SyntaxException;
import dev.toolselect.core.text.Digest;
import dev.toolselect.core.text.Excerpt;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;

/**
 * Joins the model requests in OpenTelemetry's traces into runs. A request continues the run whose
 * last answer it repeats, in the same conversation or trace, or after the same first message. So a
 * run keeps the calls that a chat memory dropped between its turns.
 */
final class Traces {
  /** Other operations, such as an agent's invocation, repeat the messages of these. */
  private static final List<String> REQUESTS =
      List.of("", "chat", "text_completion", "generate_content");

  /**
   * One request to a model.
   *
   * @param fresh the index of its first message after the model's previous answer
   * @param continues the keys of the runs that it may continue, surest first
   * @param leaves the keys under which the next request can find this one's run
   */
  private record Request(
      String id,
      BigInteger start,
      List<String> messages,
      int fresh,
      List<Long> continues,
      List<Long> leaves) {}

  private final Function<JsonNode, String> shared;
  private final List<Request> requests = new ArrayList<>();
  private int spans;

  Traces(Function<JsonNode, String> shared) {
    this.shared = shared;
  }

  /** Takes an OTLP export or one span, and returns false for anything else. */
  boolean add(JsonNode value) {
    JsonNode resources = Fields.get(value, "resourceSpans", "resource_spans", "batches");
    if (resources.isMissingNode()) {
      boolean isSpan = !traceOf(value).isEmpty();
      if (isSpan) {
        addSpan(value);
      }
      return isSpan;
    }
    for (JsonNode resource : resources) {
      Fields.get(resource, "scopeSpans", "scope_spans")
          .forEach(scope -> scope.path("spans").forEach(this::addSpan));
    }
    return true;
  }

  private static String traceOf(JsonNode span) {
    return Fields.get(span.has("context") ? span.get("context") : span, "traceId", "trace_id")
        .asText();
  }

  private void addSpan(JsonNode span) {
    spans++;
    SpanMessages read = new SpanMessages(span);
    if (!REQUESTS.contains(read.text("gen_ai.operation.name"))) {
      return;
    }
    List<ObjectNode> messages;
    Optional<ObjectNode> output;
    try {
      messages = new ArrayList<>(read.input());
      output = read.output();
    } catch (SyntaxException e) {
      throw new SyntaxException(
          "span "
              + spans
              + " of trace "
              + SyntaxException.quote(traceOf(span))
              + ": "
              + e.getMessage());
    }
    if (messages.isEmpty()) {
      return;
    }
    int fresh = messages.size();
    while (fresh > 0 && !messages.get(fresh - 1).path("role").asText().equals("assistant")) {
      fresh--;
    }
    String conversation = read.text("gen_ai.conversation.id");
    String opening =
        messages.stream()
            .filter(message -> message.path("role").asText().equals("user"))
            .findFirst()
            .map(JsonNode::toString)
            .orElse("");
    List<String> scopes =
        conversation.isEmpty()
            ? List.of("trace " + traceOf(span), opening)
            : List.of("id " + conversation);
    List<Long> continues = fresh == 0 ? List.of() : keys(scopes, messages.get(fresh - 1));
    output.ifPresent(messages::add);
    // A time is in nanoseconds or in ISO 8601, and either way its digits sort.
    String start =
        Fields.get(span, "startTimeUnixNano", "start_time_unix_nano", "start_time", "startTime")
            .asText()
            .replaceAll("[^0-9]", "");
    requests.add(
        new Request(
            conversation.isEmpty() ? traceOf(span) : conversation,
            new BigInteger("0" + Excerpt.start(start, 30)),
            messages.stream().map(shared).toList(),
            fresh,
            continues,
            output.map(answer -> keys(scopes, answer)).orElse(List.of())));
  }

  private static List<Long> keys(List<String> scopes, JsonNode answer) {
    String said =
        answer.has("tool_calls")
            ? RunListParser.calls(answer).toString()
            : answer.path("content").asText().strip();
    return scopes.stream().map(scope -> Digest.toLong(scope + "\n" + said)).toList();
  }

  /** Gives each run's id and messages, oldest first. */
  void forEachRun(BiConsumer<String, List<String>> each) {
    if (spans > 0 && requests.isEmpty()) {
      throw new SyntaxException(
          "none of the "
              + spans
              + " spans has gen_ai.input.messages or gen_ai.prompt.N attributes; turn on the capture of message content in the instrumentation");
    }
    record Open(String id, List<String> messages, Set<Long> keys) {}
    List<Open> runs = new ArrayList<>();
    Map<Long, Open> open = new HashMap<>();
    requests.sort(Comparator.comparing(Request::start));
    for (Request request : requests) {
      Open run =
          request.continues().stream()
              .map(open::get)
              .filter(Objects::nonNull)
              .findFirst()
              .orElse(null);
      int from = run == null ? 0 : request.fresh();
      if (run == null) {
        run = new Open(request.id(), new ArrayList<>(), new HashSet<>());
        runs.add(run);
      }
      // A request that failed has no answer, and its retry brings the same messages again.
      if (request.leaves().isEmpty() && from > 0) {
        continue;
      }
      run.messages().addAll(request.messages().subList(from, request.messages().size()));
      for (Long key : run.keys()) {
        open.remove(key, run);
      }
      run.keys().clear();
      for (Long key : request.leaves()) {
        run.keys().add(key);
        open.put(key, run);
      }
    }
    runs.forEach(run -> each.accept(run.id(), run.messages()));
  }
}
