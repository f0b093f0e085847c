package dev.toolselect.benchmarks;

import static dev.toolselect.benchmarks.MarkdownTable.number;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.util.RawValue;
import dev.toolselect.api.EmbeddingProvider;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.format.LabelledQuery;
import dev.toolselect.core.request.RequestFilter;
import dev.toolselect.core.request.RequestFilter.Mode;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;

/** What a step late in a long run costs with the real model, beside a short query. */
final class StepCostSection {
  private static final int RESULT_CHARACTERS = 20_000;
  private static final int SAMPLES = 120;
  private static final int STEP_OF_MODES = 50;
  private static final JsonNodeFactory JSON = JsonNodeFactory.instance;

  private final List<ToolDefinition> tools;
  private final List<LabelledQuery> texts;
  private int next;

  private StepCostSection(Data data) throws IOException {
    tools = data.tools("github-mcp");
    texts = data.set("azure-mcp").queries();
  }

  static List<MarkdownTable> run(Data data, EmbeddingProvider model) throws IOException {
    StepCostSection section = new StepCostSection(data);
    RequestFilter filter =
        RequestFilter.of(ToolSelectors.forAgents().embeddingProvider(model).build());
    List<Integer> lengths = List.of(0, 50, 500);
    double[][] times = new double[2 * lengths.size()][SAMPLES];
    ObjectMapper jackson = new ObjectMapper();
    List<ObjectNode> requests = lengths.stream().map(section::request).toList();
    for (int sample = 0; sample < SAMPLES; sample++) {
      for (int run = 0; run < lengths.size(); run++) {
        byte[] body = jackson.writeValueAsBytes(section.withNewEnd(requests.get(run)));
        long start = System.nanoTime();
        select(filter, body);
        long filtered = System.nanoTime();
        jackson.readTree(body);
        times[2 * run][sample] = (filtered - start) / 1e6;
        times[2 * run + 1][sample] = (System.nanoTime() - filtered) / 1e6;
      }
    }
    MarkdownTable table =
        new MarkdownTable(
            "A step of a long run",
            "Median milliseconds through RequestFilter, with new words and a new result each time.",
            "Request",
            "toolselect",
            "Times the short query",
            "Jackson reads the body");
    for (int run = 0; run < lengths.size(); run++) {
      double own = median(times[2 * run]);
      table.row(
          run == 0 ? "A short query" : "Step " + lengths.get(run),
          number(own, 1),
          number(own / median(times[0]), 1),
          number(median(times[2 * run + 1]), 1));
    }
    return List.of(table, section.modes(model));
  }

  /** Each mode has a selector of its own, so that neither embeds a text for the other. */
  private MarkdownTable modes(EmbeddingProvider model) throws IOException {
    List<Mode> modes = List.of(Mode.REMOVE, Mode.APPEND);
    List<RequestFilter> filters =
        modes.stream()
            .map(
                mode ->
                    RequestFilter.builder(
                            ToolSelectors.forAgents().embeddingProvider(model).build())
                        .mode(mode)
                        .build())
            .toList();
    ObjectMapper jackson = new ObjectMapper();
    ObjectNode request = JSON.objectNode().put("model", "claude-opus-4-8");
    ArrayNode list = request.putArray("tools");
    for (ToolDefinition tool : tools) {
      list.addObject()
          .put("name", tool.name())
          .put("description", tool.description())
          .putRawValue("input_schema", new RawValue(tool.inputSchema()));
    }
    ArrayNode messages = request.putArray("messages");
    messages.addObject().put("role", "user").put("content", words());
    for (int step = 0; step < STEP_OF_MODES; step++) {
      byte[] body = jackson.writeValueAsBytes(request);
      filters.forEach(filter -> select(filter, body));
      addAnthropicStep(messages, step);
    }
    double[][] times = new double[modes.size()][SAMPLES];
    for (int sample = 0; sample < SAMPLES; sample++) {
      messages.remove(messages.size() - 1);
      messages.remove(messages.size() - 1);
      addAnthropicStep(messages, STEP_OF_MODES - 1);
      byte[] body = jackson.writeValueAsBytes(request);
      for (int turn = 0; turn < modes.size(); turn++) {
        int mode = (sample + turn) % modes.size();
        long start = System.nanoTime();
        select(filters.get(mode), body);
        times[mode][sample] = (System.nanoTime() - start) / 1e6;
      }
    }
    MarkdownTable table =
        new MarkdownTable(
            "Step " + STEP_OF_MODES + " of an Anthropic run",
            "Median milliseconds on a filter that has seen the earlier steps, but not this one.",
            "Mode",
            "toolselect",
            "Times REMOVE");
    for (int mode = 0; mode < modes.size(); mode++) {
      double own = median(times[mode]);
      table.row(modes.get(mode), number(own, 1), number(own / median(times[0]), 2));
    }
    return table;
  }

  private static void select(RequestFilter filter, byte[] body) {
    if (filter.filter(body).selection().isEmpty()) {
      throw new IllegalStateException("the filter selected nothing, so its time means nothing");
    }
  }

  private void addAnthropicStep(ArrayNode messages, int step) {
    String id = "call" + step;
    ArrayNode said = messages.addObject().put("role", "assistant").putArray("content");
    said.addObject().put("type", "text").put("text", words());
    said.addObject()
        .put("type", "tool_use")
        .put("id", id)
        .put("name", tools.get(step % 10).name())
        .putObject("input");
    messages
        .addObject()
        .put("role", "user")
        .putArray("content")
        .addObject()
        .put("type", "tool_result")
        .put("tool_use_id", id)
        .put("content", result());
  }

  private ObjectNode request(int steps) {
    ObjectNode request = JSON.objectNode();
    ArrayNode messages = request.putArray("messages");
    messages.addObject().put("role", "user").put("content", words());
    for (int step = 0; step < steps; step++) {
      ObjectNode call =
          messages
              .addObject()
              .put("role", "assistant")
              .put("content", words())
              .putArray("tool_calls")
              .addObject();
      call.putObject("function").put("name", tools.get(step % 10).name());
      messages.addObject().put("role", "tool").put("content", result());
    }
    ArrayNode list = request.putArray("tools");
    for (ToolDefinition tool : tools) {
      list.addObject()
          .put("type", "function")
          .putObject("function")
          .put("name", tool.name())
          .put("description", tool.description())
          .putRawValue("parameters", new RawValue(tool.inputSchema()));
    }
    return request;
  }

  /** Replaces what a step adds, so that the selector has seen all but that. */
  private ObjectNode withNewEnd(ObjectNode request) {
    JsonNode messages = request.get("messages");
    int last = messages.size() - 1;
    ((ObjectNode) messages.get(Math.max(0, last - 1))).put("content", words());
    if (last > 0) {
      ((ObjectNode) messages.get(last)).put("content", result());
    }
    return request;
  }

  private String words() {
    return texts.get(next++ % texts.size()).request().query() + " " + next;
  }

  private String result() {
    ArrayNode rows = JSON.arrayNode();
    for (int length = 0; length < RESULT_CHARACTERS; ) {
      length += rows.addObject().put("id", next).put("title", words()).toString().length();
    }
    // Its first words are new too, however often the rows' texts come round.
    return Integer.toString(next, 26).replaceAll("\\d", "q") + "word " + rows;
  }

  /** The first half warms up. */
  private static double median(double[] times) {
    return Arrays.stream(times, SAMPLES / 2, SAMPLES).sorted().toArray()[SAMPLES / 4];
  }
}
