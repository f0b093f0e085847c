package dev.toolselect.core;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.toolselect.api.Message;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.delivery.MetaTools;
import dev.toolselect.core.delivery.SteadyList;
import dev.toolselect.core.guard.Checks;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/**
 * A conversation's state, and its stored form: one line of ASCII with the format's name, its
 * version, the CRC-32 of the rest, and a JSON object.
 *
 * @param sent the names in the list, in order
 * @param fixedList null if it is not settled
 * @param steady the list for good, if there is one
 * @param metaTools what goes before it
 * @param lastWanted the growing list's tools, each with when it was last wanted
 * @param latest the latest selection's request, if there was one; its attributes are not stored
 */
record SavedConversation(
    int maxTools,
    boolean capIsSet,
    @Nullable Boolean fixedList,
    String model,
    List<Message> run,
    List<String> missed,
    List<String> sent,
    @Nullable SteadyList steady,
    List<ToolDefinition> metaTools,
    Map<String, Long> lastWanted,
    long clock,
    @Nullable SelectionRequest latest) {

  private static final String FORMAT = "toolselect-conversation";
  private static final int VERSION = 2;
  private static final Pattern HEAD = Pattern.compile(FORMAT + " (\\d{1,9}) ");
  private static final int CHECKSUM_LENGTH = 8;

  /** ASCII survives any column's encoding, and so does half of a surrogate pair. */
  private static final ObjectMapper JSON =
      JsonMapper.builder().enable(JsonWriteFeature.ESCAPE_NON_ASCII).build();

  /**
   * A chat that version 1 saved was sent these, and a model may have bound its thinking to them.
   */
  private static final List<ToolDefinition> OF_VERSION_1 =
      List.of(
          MetaTools.STEADY.get(0),
          ToolDefinition.builder(MetaTools.CALL)
              .from(MetaTools.STEADY.get(1))
              .inputSchema(
                  """
                  {"type":"object","properties":{\
                  "name":{"type":"string","description":"The tool's exact name"},\
                  "arguments":{"type":"object","additionalProperties":true,\
                  "description":"As the tool's inputSchema says"}},"required":["name"]}""")
              .build());

  String write() {
    ObjectNode state = JSON.createObjectNode();
    state.put("maxTools", maxTools).put("capIsSet", capIsSet);
    state.put("fixedList", fixedList).put("model", model);
    put(state.putArray("run"), run);
    missed.forEach(state.putArray("missed")::add);
    sent.forEach(state.putArray("sent")::add);
    state.put("steady", steady == null ? null : steady.toString());
    state.put("objectArguments", metaTools.equals(OF_VERSION_1));
    lastWanted.forEach(state.putObject("lastWanted")::put);
    state.put("clock", clock);
    if (latest != null) {
      ObjectNode request = state.putObject("latest");
      put(request.putArray("run"), latest.messages());
      latest.pinned().forEach(request.putArray("pinned")::add);
      latest.topK().ifPresent(value -> request.put("topK", value));
      latest.maxTools().ifPresent(value -> request.put("maxTools", value));
      latest.tokenBudget().ifPresent(value -> request.put("tokenBudget", value));
    }
    try {
      String json = JSON.writeValueAsString(state);
      return FORMAT + " " + VERSION + " " + checksum(json) + " " + json;
    } catch (JsonProcessingException e) {
      throw new IllegalStateException("a tree of texts and numbers can be written", e);
    }
  }

  /** No error quotes the text or has a cause that might, since it holds the user's words. */
  static SavedConversation read(String saved) {
    String text = saved.strip();
    Matcher head = HEAD.matcher(text);
    if (!head.lookingAt()) {
      throw damaged("it does not start with \"" + FORMAT + "\" and a version");
    }
    int version = Integer.parseInt(head.group(1));
    if (version > VERSION) {
      throw new IllegalArgumentException(
          "the saved conversation has version %d, but this release reads up to %d; upgrade toolselect"
              .formatted(version, VERSION));
    }
    String json = text.substring(Math.min(text.length(), head.end() + CHECKSUM_LENGTH + 1));
    if (version < 1 || !text.startsWith(checksum(json) + " ", head.end())) {
      throw damaged("it was cut short or changed");
    }
    try {
      return of(JSON.readTree(json));
    } catch (JsonProcessingException | IllegalArgumentException e) {
      throw damaged("its content is not what save() writes");
    }
  }

  private static SavedConversation of(JsonNode state) {
    Map<String, Long> lastWanted = new LinkedHashMap<>();
    state
        .required("lastWanted")
        .properties()
        .forEach(tool -> lastWanted.put(tool.getKey(), tool.getValue().asLong()));
    JsonNode fixedList = state.required("fixedList");
    boolean fixedByVersion1 = state.has("fixed") && fixedList.asBoolean() && state.has("latest");
    return new SavedConversation(
        Checks.atLeast(1, state.required("maxTools").asInt(), "maxTools"),
        state.path("capIsSet").asBoolean(),
        fixedList.isNull() ? null : fixedList.asBoolean(),
        state.required("model").asText(),
        messages(state.required("run")),
        texts(state.required("missed")),
        texts(state.required("sent")),
        fixedByVersion1
            ? new SteadyList(texts(state.path("fixed")), "")
            : SteadyList.parse(state.path("steady").textValue()),
        fixedByVersion1 || state.path("objectArguments").asBoolean()
            ? OF_VERSION_1
            : MetaTools.STEADY,
        lastWanted,
        state.required("clock").asLong(),
        state.has("latest") ? request(state.required("latest")) : null);
  }

  private static SelectionRequest request(JsonNode saved) {
    SelectionRequest.Builder request =
        SelectionRequest.forRun(messages(saved.required("run")))
            .pinned(texts(saved.required("pinned")));
    if (saved.has("topK")) {
      request.topK(saved.path("topK").asInt());
    }
    if (saved.has("maxTools")) {
      request.maxTools(saved.path("maxTools").asInt());
    }
    if (saved.has("tokenBudget")) {
      request.tokenBudget(saved.path("tokenBudget").asInt());
    }
    return request.build();
  }

  private static void put(ArrayNode array, List<Message> messages) {
    messages.forEach(message -> array.addArray().add(message.kind().name()).add(message.text()));
  }

  private static List<Message> messages(JsonNode array) {
    List<Message> messages = new ArrayList<>();
    for (JsonNode message : array) {
      Message.Kind kind = Message.Kind.valueOf(message.required(0).asText());
      messages.add(Message.of(kind, message.required(1).asText()));
    }
    return messages;
  }

  private static List<String> texts(JsonNode array) {
    List<String> texts = new ArrayList<>();
    array.forEach(text -> texts.add(text.asText()));
    return texts;
  }

  private static String checksum(String json) {
    CRC32 crc = new CRC32();
    crc.update(json.getBytes(UTF_8));
    return HexFormat.of().toHexDigits((int) crc.getValue());
  }

  private static IllegalArgumentException damaged(String how) {
    return new IllegalArgumentException(
        "the saved conversation is damaged: " + how + "; start a new conversation");
  }
}
