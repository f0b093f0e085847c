package dev.toolselect.core.request;

import static dev.toolselect.core.request.Bodies.JSON;
import static dev.toolselect.core.request.Bodies.json;
import static dev.toolselect.core.request.Bodies.tree;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.ObjectWriter;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** A random request, written from a provider's shapes, and the facts that were put into it. */
final class Generated {
  /** Each shape has {@code %s} for a name, a text or a list. */
  enum Format {
    CHAT(
        "messages",
        "{'type':'function','function':{'name':'%s'%s}}",
        ",'parameters':%s",
        "{'type':'web_search','max':3}",
        "{'role':'user','content':[{'type':'image_url','image_url':{'url':'x'}},{'type':'text','text':%s}]}",
        "{'role':'assistant','content':null,'tool_calls':[{'id':'1','type':'function','function':{'name':'%s','arguments':'{}'}}]},"
            + "{'role':'tool','tool_call_id':'1','content':'result'}",
        "'tool_choice':{'type':'function','function':{'name':'%s'}}",
        "'tool_choice':'required'",
        "'tool_choice':'auto','parallel_tool_calls':false"),
    RESPONSES(
        "input",
        "{'type':'function','name':'%s'%s}",
        ",'parameters':%s",
        "{'type':'mcp','server_label':'wiki','allowed_tools':['tool_0']}",
        "{'role':'user','content':[{'type':'input_text','text':%s}]}",
        "{'type':'function_call','call_id':'1','name':'%s','arguments':'{}'},"
            + "{'type':'function_call_output','call_id':'1','output':'result'}",
        "'tool_choice':{'type':'allowed_tools','mode':'auto','tools':[{'type':'function','name':'%s'}]}",
        "'tool_choice':'required'",
        "'tool_choice':'auto','parallel_tool_calls':true"),
    ANTHROPIC(
        "messages",
        "{'name':'%s','input_schema':{}%s}",
        ",'input_examples':[%s]",
        "{'type':'web_search_20250305','name':'web_search'}",
        "{'role':'user','content':%s}",
        "{'role':'assistant','content':[{'type':'tool_use','id':'1','name':'%s','input':{}}]},"
            + "{'role':'user','content':[{'type':'tool_result','tool_use_id':'1','content':[{'type':'text','text':'result'}]}]}",
        "'tool_choice':{'type':'tool','name':'%s'}",
        "'tool_choice':{'type':'any'}",
        "'tool_choice':{'type':'auto','disable_parallel_tool_use':true}"),
    GEMINI(
        "contents",
        "{'name':'%s'%s}",
        ",'parameters':%s",
        "{'googleSearch':{}}",
        "{'parts':[{'inlineData':{'data':'x'}},{'text':%s}]}",
        "{'role':'model','parts':[{'functionCall':{'name':'%1$s','args':{}}}]},"
            + "{'role':'user','parts':[{'functionResponse':{'name':'%1$s','response':{'text':'result'}}}]}",
        "'toolConfig':{'functionCallingConfig':{'mode':'ANY','allowedFunctionNames':['%s']}}",
        "'toolConfig':{'functionCallingConfig':{'mode':'ANY'}}",
        "'toolConfig':{'functionCallingConfig':{'mode':'AUTO'}}"),
    BEDROCK(
        "messages",
        "{'toolSpec':{'name':'%s'%s}}",
        ",'inputSchema':{'json':%s}",
        "{'systemTool':{'name':'nova_grounding'}}",
        "{'role':'user','content':[{'text':%s}]}",
        "{'role':'assistant','content':[{'toolUse':{'toolUseId':'1','name':'%s','input':{}}}]},"
            + "{'role':'user','content':[{'toolResult':{'toolUseId':'1','content':[{'text':'result'}]}}]}",
        "'toolChoice':{'tool':{'name':'%s'}}",
        "'toolChoice':{'any':{}}",
        "'toolChoice':{'auto':{}}");

    final String messages;
    final String tool;
    final String schema;
    final String builtIn;
    final String user;
    final String call;
    final String force;
    final String require;
    final String auto;

    Format(String... shapes) {
      messages = shapes[0];
      tool = json(shapes[1]);
      schema = json(shapes[2]);
      builtIn = json(shapes[3]);
      user = json(shapes[4]);
      call = json(shapes[5]);
      force = json(shapes[6]);
      require = json(shapes[7]);
      auto = json(shapes[8]);
    }
  }

  private static final List<String> TEXTS =
      List.of("refund it", "a \"quote\", a \\ and ]},", "日本語 😀 é", "line\nbreak\t<b>", "tools");
  private static final List<String> VALUES =
      List.of(
          "123456789012345678901234567890",
          "0.10000000000000000000000000010",
          "1E+999",
          "null",
          "[[],{},[[[[[[false]]]]]]]",
          json("{'tools':[],'z':{'name':'tool_0'},'a':'😀'}"));

  final Format format;
  final List<String> names;
  final List<String> needed = new ArrayList<>();
  final List<String> messages = new ArrayList<>();
  final ObjectNode request;
  final boolean hasBuiltIn;
  final boolean marked;
  boolean required;
  private final Random random;

  Generated(Format format, Random random) {
    this.format = format;
    this.random = random;
    names = IntStream.range(0, 1 + random.nextInt(7)).mapToObj(i -> "tool_" + i).toList();
    hasBuiltIn = random.nextInt(3) == 0;
    marked = (format == Format.ANTHROPIC || format == Format.BEDROCK) && random.nextBoolean();

    List<String> toolFields = new ArrayList<>(List.of("\"tools\":" + tools()));
    switch (random.nextInt(5)) {
      case 0 -> toolFields.add(format.force.formatted(need()));
      case 1 -> {
        toolFields.add(format.require);
        required = true;
      }
      case 2, 3 -> toolFields.add(format.auto);
      default -> {}
    }
    List<String> fields =
        format == Format.BEDROCK
            ? new ArrayList<>(
                List.of(
                    "\"toolConfig\":{" + shuffled(toolFields) + '}',
                    json("'modelId':'amazon.nova-pro'")))
            : toolFields;
    fields.add('"' + format.messages + "\":" + conversation());
    IntStream.range(0, random.nextInt(4)).forEach(i -> fields.add("\"x" + i + "\":" + any(VALUES)));
    String text = '{' + shuffled(fields) + '}';
    request =
        (ObjectNode) tree(format == Format.GEMINI && random.nextBoolean() ? snake(text) : text);
  }

  /** Writes the request as one of several libraries would. */
  String write() throws JsonProcessingException {
    ObjectWriter writer =
        random.nextBoolean() ? JSON.writer() : JSON.writerWithDefaultPrettyPrinter();
    if (random.nextBoolean()) {
      writer = writer.with(JsonWriteFeature.ESCAPE_NON_ASCII);
    }
    return writer.writeValueAsString(request).replace("\n", any(List.of("\n", "\r\n", "\t \n")));
  }

  private String tools() {
    List<String> entries = new ArrayList<>();
    int marker = marked ? random.nextInt(names.size()) : -1;
    for (String name : names) {
      String more = random.nextBoolean() ? "" : ",\"description\":" + quote(any(TEXTS));
      more += random.nextBoolean() ? "" : format.schema.formatted("{\"a\":" + any(VALUES) + '}');
      boolean here = names.indexOf(name) == marker;
      if (here && format == Format.ANTHROPIC) {
        more += json(",'cache_control':{'type':'ephemeral'}");
      }
      entries.add(format.tool.formatted(name, more));
      if (here && format == Format.BEDROCK) {
        entries.add(json("{'cachePoint':{'type':'default'}}"));
      }
    }
    if (format == Format.GEMINI || (format == Format.RESPONSES && random.nextBoolean())) {
      entries = grouped(entries);
    }
    if (hasBuiltIn) {
      entries.add(random.nextInt(entries.size() + 1), format.builtIn);
    }
    return entries.toString();
  }

  private List<String> grouped(List<String> entries) {
    String group =
        format == Format.GEMINI
            ? "{'functionDeclarations':%s}"
            : "{'type':'namespace','name':'group','description':'Some','tools':%s}";
    List<String> groups = new ArrayList<>();
    for (int from = 0, to; from < entries.size(); from = to) {
      to = Math.min(entries.size(), from + 1 + random.nextInt(3));
      groups.add(json(group).formatted(entries.subList(from, to)));
    }
    return groups;
  }

  private String conversation() {
    List<String> items = new ArrayList<>();
    for (int turns = 1 + random.nextInt(3); turns > 0; turns--) {
      messages.add(any(TEXTS) + turns);
      items.add(format.user.formatted(quote(messages.get(messages.size() - 1))));
      if (random.nextInt(4) == 0) {
        items.add(format.call.formatted(need()));
      }
    }
    return items.toString();
  }

  private static String snake(String text) {
    return Pattern.compile("(?<=[a-z])[A-Z]")
        .matcher(text)
        .replaceAll(match -> '_' + match.group().toLowerCase(Locale.ROOT));
  }

  private String need() {
    needed.add(any(names));
    return needed.get(needed.size() - 1);
  }

  private String shuffled(List<String> fields) {
    Collections.shuffle(fields, random);
    return String.join(",", fields);
  }

  private static String quote(String text) {
    return TextNode.valueOf(text).toString();
  }

  private String any(List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
