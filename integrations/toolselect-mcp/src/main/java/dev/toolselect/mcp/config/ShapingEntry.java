package dev.toolselect.mcp.config;

import static dev.toolselect.core.syntax.SyntaxException.quote;

import com.fasterxml.jackson.databind.JsonNode;
import dev.toolselect.core.Risk;
import dev.toolselect.mcp.Shaping;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Reads the shaping keys of servers, then of the top level, then of views. */
final class ShapingEntry {
  private final Set<String> newNames = new HashSet<>();

  /** Reads a server's keys, whose patterns are for its own names. */
  Shaping ofServer(String server, Section entry, Expander expander) {
    Shaping.Builder shaping = Shaping.builder().onlyFor(server);
    for (String key : Keys.FOREIGN_INCLUDES) {
      patterns(entry, key).forEach(shaping::include);
      if (entry.has(key) && entry.texts(key).isEmpty()) {
        shaping.exclude("*");
      }
    }
    Keys.FOREIGN_EXCLUDES.forEach(key -> patterns(entry, key).forEach(shaping::exclude));
    return read(
        entry,
        expander,
        shaping,
        (key, pattern) -> {
          if (pattern.startsWith(server + "__")) {
            throw entry.error(
                quote(key) + " takes the server's own names here; drop " + quote(server + "__"));
          }
        });
  }

  /** Reads the keys of the top level or a view, whose patterns are for the catalog's names. */
  Shaping ofCatalog(Section entry, Variables variables) {
    Expander expander = new Expander(entry, variables);
    Shaping shaping =
        read(
            entry,
            expander,
            Shaping.builder(),
            (key, pattern) -> {
              if (!pattern.matches("(?s).*(__|[*?]).*") && !newNames.contains(pattern)) {
                throw entry.error(
                    "%s: %s can match no tool, since names here are server__tool; write %s"
                        .formatted(quote(key), quote(pattern), quote("*__" + pattern)));
              }
            });
    if (expander.isObstructed()) {
      throw entry.error(expander.obstacles());
    }
    return shaping;
  }

  private Shaping read(
      Section entry, Expander expander, Shaping.Builder shaping, BiConsumer<String, String> check) {
    Map<String, Section> overrides = entry.entries("overrides", "tool");
    overrides.forEach((pattern, tool) -> readOverride(pattern, tool, expander, shaping));
    overrides.keySet().forEach(pattern -> check.accept("overrides", pattern));
    for (String key : List.of("include", "exclude", "alwaysExpose")) {
      patterns(entry, key).forEach(pattern -> check.accept(key, pattern));
    }
    if (entry.mentions("include") && entry.texts("include").isEmpty()) {
      throw entry.error("\"include\" is empty, which could mean all or none; fill or remove it");
    }
    patterns(entry, "include").forEach(shaping::include);
    patterns(entry, "exclude").forEach(shaping::exclude);
    patterns(entry, "alwaysExpose").forEach(shaping::alwaysExpose);
    entry.text("maxRisk").ifPresent(text -> shaping.maxRisk(risk(entry, text)));
    return shaping.build();
  }

  private void readOverride(
      String pattern, Section tool, Expander expander, Shaping.Builder shaping) {
    Keys.checkOnly(tool, List.of("name", "description", "parameters"));
    tool.text("name")
        .ifPresent(
            name -> {
              tool.checked("\"name\": ", () -> shaping.rename(pattern, name));
              newNames.add(name);
            });
    tool.text("description").ifPresent(text -> shaping.describe(pattern, text));
    tool.entries("parameters", "parameter")
        .forEach(
            (name, parameter) -> {
              Keys.checkOnly(parameter, List.of("name", "hidden", "default"));
              parameter.text("name").ifPresent(to -> shaping.renameParameter(pattern, name, to));
              if (parameter.flag("hidden", false)) {
                shaping.hideParameter(pattern, name);
              }
              Object value = plain(parameter.get("default"), expander);
              if (value != null) {
                shaping.defaultParameter(pattern, name, value);
              }
            });
  }

  private static List<String> patterns(Section entry, String key) {
    List<String> patterns = entry.texts(key).stream().map(String::strip).toList();
    if (patterns.stream().anyMatch(pattern -> pattern.isEmpty() || pattern.contains(","))) {
      throw entry.error(quote(key) + " must be a list with one name or pattern an item");
    }
    return patterns;
  }

  private static Risk risk(Section entry, String text) {
    return switch (text.toLowerCase(Locale.ROOT).replaceAll("[-_ ]", "")) {
      case "readonly" -> Risk.READ_ONLY;
      case "write" -> Risk.WRITE;
      case "destructive" -> Risk.DESTRUCTIVE;
      default -> throw entry.error("\"maxRisk\" must be read_only, write or destructive");
    };
  }

  /** The SDK's Jackson is not ours, so it gets maps and lists. */
  private static @Nullable Object plain(JsonNode value, Expander expander) {
    return switch (value.getNodeType()) {
      case STRING -> expander.expand("default", value.asText());
      case NUMBER -> value.numberValue();
      case BOOLEAN -> value.booleanValue();
      case ARRAY -> {
        List<@Nullable Object> items = new ArrayList<>();
        value.forEach(item -> items.add(plain(item, expander)));
        yield items;
      }
      case OBJECT -> {
        Map<String, @Nullable Object> fields = new LinkedHashMap<>();
        value.properties().forEach(e -> fields.put(e.getKey(), plain(e.getValue(), expander)));
        yield fields;
      }
      default -> null;
    };
  }
}
