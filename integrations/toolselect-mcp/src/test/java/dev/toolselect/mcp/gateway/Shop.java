package dev.toolselect.mcp.gateway;

import dev.toolselect.core.ToolSelectors;
import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.Shaping;
import dev.toolselect.mcp.ToolCall;
import dev.toolselect.mcp.shared.Json;
import io.modelcontextprotocol.json.McpJsonDefaults;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.ProgressNotification;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;

/** A small in-process catalog that records its calls. Its main method serves it on stdio. */
final class Shop {
  static final String ODD_TEXT = "héllo 世界 🙂";
  static final String PHOTO =
      """
      {"content":[{"type":"image","data":"AAEC","mimeType":"image/png"},
        {"type":"audio","data":"AAEC","mimeType":"audio/wav"},
        {"type":"resource","resource":{"uri":"shop://1","mimeType":"text/plain","text":"é"}},
        {"type":"resource_link","uri":"shop://2","name":"two"}],
       "isError":false,"structuredContent":{"width":3,"alt":null},"_meta":{"trace":"t1"}}""";

  final List<ToolCall> calls = new CopyOnWriteArrayList<>();
  final Semaphore started = new Semaphore(0);
  final Semaphore interrupted = new Semaphore(0);
  final CountDownLatch release = new CountDownLatch(1);
  final List<Tool> tools =
      new ArrayList<>(
          List.of(
              tool(
                  "echo",
                  "Repeats a text",
                  """
                  {"$schema":"http://json-schema.org/draft-07/schema#","type":"object",
                   "properties":{"text":{"type":"string"}},"required":["text"]}"""),
              tool("photo", "Shows a product's picture"),
              tool("wait", "Waits for the courier"),
              tool("refund_order", "Pays an order's money back"),
              tool("broken", "Always fails")));

  public static void main(String[] arguments) throws IOException {
    new Shop().gateway().exposeFound(true).build().serveStdio(System.in, System.out);
  }

  static Tool tool(String name, String description) {
    return tool(name, description, "{\"type\":\"object\"}");
  }

  static Tool tool(String name, String description, String schema) {
    return Tool.builder(name, json(schema)).description(description).build();
  }

  static Map<String, Object> json(String text) {
    Object value = Json.unquoted(text);
    if (!(value instanceof Map)) {
      throw new AssertionError("not a JSON object: " + text);
    }
    return Json.members(value);
  }

  McpCatalog.Builder catalog() {
    return McpCatalog.builder().tools("shop", tools, this::answer);
  }

  McpGateway.Builder gateway() {
    return gateway(Shaping.builder());
  }

  McpGateway.Builder gateway(Shaping.Builder shaping) {
    return McpGateway.builder(
        catalog().shaping(shaping.build()).build(), ToolSelectors.builder().build());
  }

  private CallToolResult answer(ToolCall call) {
    calls.add(call);
    return switch (call.name()) {
      case "photo" -> McpJsonDefaults.getMapper().convertValue(json(PHOTO), CallToolResult.class);
      case "broken" -> error("out of stock");
      case "wait" -> await(call);
      default -> text(String.valueOf(call.arguments().getOrDefault("text", call.name())));
    };
  }

  private CallToolResult await(ToolCall call) {
    call.progress()
        .ifPresent(
            to ->
                to.accept(
                    ProgressNotification.builder("upstream", 1).message("on the way").build()));
    started.release();
    try {
      release.await();
      return text("arrived");
    } catch (InterruptedException e) {
      interrupted.release();
      Thread.currentThread().interrupt();
      return error("cancelled");
    }
  }

  static CallToolResult error(String text) {
    return CallToolResult.builder().addTextContent(text).isError(true).build();
  }

  static CallToolResult text(String text) {
    return CallToolResult.builder().addTextContent(text).build();
  }
}
