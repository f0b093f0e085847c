package dev.toolselect.mcp.connection;

import dev.toolselect.mcp.shared.Json;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** What a server says of itself when it is connected to. */
public record Offer(Set<String> capabilities, String instructions) {
  public static final Offer NOTHING = new Offer(Set.of(), "");

  /** Of a server that was cached before offers were: only asking it can tell. */
  public static final Offer UNKNOWN = new Offer(Set.of("resources", "prompts", "completions"), "");

  /** Reads the result of a handshake, or what {@link #json} wrote. */
  public static Offer of(Map<String, Object> hello) {
    return new Offer(
        Set.copyOf(Json.members(hello.get("capabilities")).keySet()),
        hello.get("instructions") instanceof String text ? text : "");
  }

  public Map<String, Object> json() {
    Map<String, Object> declared = new TreeMap<>();
    capabilities.forEach(name -> declared.put(name, Map.of()));
    return Json.object("capabilities", declared, "instructions", instructions);
  }
}
