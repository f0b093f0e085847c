package dev.toolselect.mcp.connection;

import dev.toolselect.mcp.shared.Json;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** What a server says of itself when it is connected to. A stateless one speaks 2026-07-28. */
public record Offer(Set<String> capabilities, String instructions, boolean stateless) {
  public static final Offer NOTHING = new Offer(Set.of(), "", false);

  /** Reads the result of a handshake, or what {@link #json} wrote. */
  public static Offer of(Map<String, Object> hello, boolean stateless) {
    return new Offer(
        Set.copyOf(Json.members(hello.get("capabilities")).keySet()),
        hello.get("instructions") instanceof String text ? text : "",
        stateless);
  }

  public Map<String, Object> json() {
    Map<String, Object> declared = new TreeMap<>();
    capabilities.forEach(name -> declared.put(name, Map.of()));
    return Json.object("capabilities", declared, "instructions", instructions);
  }
}
