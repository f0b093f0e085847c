package dev.toolselect.mcp.config;

import static dev.toolselect.mcp.config.ConfigSection.quote;

import com.fasterxml.jackson.databind.JsonNode;
import dev.toolselect.core.Risk;
import dev.toolselect.mcp.Shaping;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the shaping keys of servers, then of the top level, then of views. */
final class ShapingEntry {
  private final Set<String> newNames = new HashSet<>();
  private boolean anyUnprefixed;

  /** Reads a server's keys, whose patterns are for its own names. A tool must pass every list. */
  List<Shaping> ofServer(
      ServerLists.Listed listed, Set<String> servers, VariableExpander expander) {
    String server = listed.name();
    ConfigSection entry = listed.entry();
    anyUnprefixed |= ServerEntry.isUnprefixed(entry);
    Shaping.Builder shaping = onlyFor(server);
    List<List<String>> includes = new ArrayList<>();
    for (String key : ConfigKeys.FOREIGN_INCLUDES) {
      if (entry.has(key) && !holdsOnlyApprovals(entry.get(key))) {
        includes.add(patterns(entry, key));
      }
    }
    for (String key : ConfigKeys.FOREIGN_EXCLUDES) {
      // Some programs mean whole names by this key, and others parts. Parts forbid more.
      boolean parts = key.equals("excludeTools");
      for (String name : bans(entry, key)) {
        shaping.exclude(parts && !name.contains("__") ? "*" + name + "*" : name);
      }
    }
    bans(entry.sectionIfAny("config"), "toolBlacklist").forEach(shaping::exclude);
    ConfigSection filter = entry.sectionIfAny("options").section("toolFilter");
    ConfigKeys.checkOnly(filter, List.of("mode", "list"));
    String mode = filter.text("mode").orElse("").toLowerCase(Locale.ROOT);
    if (mode.equals("allow")) {
      includes.add(patterns(filter, "list"));
    } else if (mode.equals("block")) {
      bans(filter, "list").forEach(shaping::exclude);
    } else if (!patterns(filter, "list").isEmpty()) {
      throw filter.error("\"mode\" must be allow or block");
    }
    if (!entry.has("include") && !includes.isEmpty()) {
      keepOnly(includes.remove(0), shaping); // Here it can use the names that overrides give.
    }
    BiConsumer<String, String> check =
        (key, pattern) -> {
          if (pattern.startsWith(server + "__")) {
            throw entry.error(
                quote(key) + " takes the server's own names here; drop " + quote(server + "__"));
          }
        };
    checkBansAreItsOwn(server, entry, servers);
    List<Shaping> all = new ArrayList<>(List.of(read(entry, expander, shaping, check)));
    includes.forEach(names -> all.add(keepOnly(names, onlyFor(server)).build()));
    return all;
  }

  /** In TOML, a top-level key that is written last ends up in the last server. */
  private static void checkBansAreItsOwn(String server, ConfigSection entry, Set<String> servers) {
    for (String key :
        Stream.concat(Stream.of("exclude"), ConfigKeys.FOREIGN_EXCLUDES.stream()).toList()) {
      for (String pattern : patterns(entry, key)) {
        if (!pattern.startsWith(server + "__")
            && servers.stream().anyMatch(other -> pattern.startsWith(other + "__"))) {
          throw entry.error(quote(key) + " names another server's tool; move it to the top level");
        }
      }
    }
  }

  /** Reads the keys of the top level or a view, whose patterns are for the catalog's names. */
  Shaping ofCatalog(ConfigSection entry, Variables variables, Set<String> servers) {
    VariableExpander expander = new VariableExpander(entry, variables);
    Shaping.Builder builder = Shaping.builder().warnIfUnmatched(servers);
    Shaping shaping = read(entry, expander, builder, (key, p) -> checkWhole(entry, key, p));
    if (expander.isUnusable()) {
      throw entry.error(expander.reasons());
    }
    return shaping;
  }

  /** Reads MCP Funnel's keys, whose patterns are for the catalog's names too. */
  Shaping ofFunnel(ConfigSection top, Set<String> servers) {
    for (String key : List.of("exposeTools", "alwaysVisibleTools")) {
      patterns(top, key).forEach(pattern -> checkWhole(top, key, pattern));
    }
    Shaping.Builder shaping = Shaping.builder().warnIfUnmatched(servers);
    List<String> visible = patterns(top, "alwaysVisibleTools");
    visible.forEach(shaping::alwaysExpose);
    bans(top, "hideTools").forEach(shaping::exclude);
    if (top.has("exposeTools")) {
      keepOnly(
          Stream.concat(patterns(top, "exposeTools").stream(), visible.stream()).toList(), shaping);
    }
    return shaping.build();
  }

  static Shaping.Builder onlyFor(String server) {
    return Shaping.builder().onlyFor(server).warnIfUnmatched(List.of(server));
  }

  /** To other programs an empty list of permitted tools permits none. */
  static Shaping.Builder keepOnly(List<String> patterns, Shaping.Builder shaping) {
    patterns.forEach(shaping::include);
    return patterns.isEmpty() ? shaping.exclude("*") : shaping;
  }

  /** Under "tools", Codex has a table for each tool that says when to ask the user. */
  private static boolean holdsOnlyApprovals(JsonNode tools) {
    return tools.isObject()
        && tools.valueStream().allMatch(tool -> tool.size() == 1 && tool.has("approval_mode"))
        && tools.findValues("approval_mode").stream().noneMatch(Denials::denies);
  }

  /** Lets later patterns name a tool that has no prefix. */
  void allowName(String name) {
    newNames.add(name);
  }

  /** Returns whether a tool could have this name although it has no server's prefix. */
  boolean allowsName(String name) {
    return anyUnprefixed || newNames.contains(name);
  }

  private void checkWhole(ConfigSection entry, String key, String pattern) {
    if (!anyUnprefixed && !pattern.matches("(?s).*(__|[*?]).*") && !newNames.contains(pattern)) {
      throw entry.error(
          "%s: %s can match no tool, since names here are server__tool; write %s"
              .formatted(quote(key), quote(pattern), quote("*__" + pattern)));
    }
  }

  private Shaping read(
      ConfigSection entry,
      VariableExpander expander,
      Shaping.Builder shaping,
      BiConsumer<String, String> check) {
    Map<String, ConfigSection> overrides = entry.entries("overrides", "tool");
    overrides.forEach((pattern, tool) -> readOverride(pattern, tool, expander, shaping));
    overrides.keySet().forEach(pattern -> check.accept("overrides", pattern));
    for (String key : List.of("include", "alwaysExpose")) {
      patterns(entry, key).forEach(pattern -> check.accept(key, pattern));
    }
    if (entry.node().has("include") && entry.texts("include").isEmpty()) {
      throw entry.error("\"include\" is empty, which could mean all or none; fill or remove it");
    }
    patterns(entry, "include").forEach(shaping::include);
    bans(entry, "exclude").forEach(shaping::exclude);
    patterns(entry, "alwaysExpose").forEach(shaping::alwaysExpose);
    entry.text("maxRisk").ifPresent(text -> shaping.maxRisk(risk(entry, text)));
    return shaping.build();
  }

  private void readOverride(
      String pattern, ConfigSection tool, VariableExpander expander, Shaping.Builder shaping) {
    ConfigKeys.checkOnly(tool, List.of("name", "description", "parameters"));
    Optional<String> newName = tool.text("name");
    newName.ifPresent(name -> tool.checked("\"name\": ", () -> shaping.rename(pattern, name)));
    newName.ifPresent(newNames::add);
    tool.text("description").ifPresent(text -> shaping.describe(pattern, text));
    Map<String, ConfigSection> parameters = tool.entries("parameters", "parameter");
    parameters.forEach(
        (name, parameter) -> {
          ConfigKeys.checkOnly(parameter, List.of("name", "description", "hidden", "default"));
          parameter
              .text("description")
              .ifPresent(text -> shaping.describeParameter(pattern, name, text));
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

  private static List<String> bans(ConfigSection entry, String key) {
    return patterns(entry, key).stream().map(pattern -> asBan(entry, key, pattern)).toList();
  }

  /** Other programs take regular expressions, and most of those would forbid nothing here. */
  static String asBan(ConfigSection entry, String key, String pattern) {
    if (pattern.matches("(?s).*([|\\[{\\\\]|\\.\\+).*")) {
      throw entry.error(quote(key) + " takes patterns with * and ?, and no regular expression");
    }
    return pattern.replaceFirst("^\\^?\\.\\*|(?<=_)\\.\\*", "*");
  }

  static List<String> patterns(ConfigSection entry, String key) {
    if (entry.get(key).isBoolean()) {
      if (!key.equals("alwaysExpose")) {
        throw entry.error(quote(key) + " must be a list of names, but is true or false");
      }
      return entry.flag(key, false) ? List.of("*") : List.of();
    }
    List<String> patterns = entry.texts(key).stream().map(String::strip).toList();
    if (patterns.stream().anyMatch(pattern -> pattern.isEmpty() || pattern.contains(","))) {
      throw entry.error(quote(key) + " must be a list with one name or pattern an item");
    }
    return patterns;
  }

  private static Risk risk(ConfigSection entry, String text) {
    return switch (text.toLowerCase(Locale.ROOT).replaceAll("[-_ ]", "")) {
      case "readonly" -> Risk.READ_ONLY;
      case "write" -> Risk.WRITE;
      case "destructive" -> Risk.DESTRUCTIVE;
      default -> throw entry.error("\"maxRisk\" must be read_only, write or destructive");
    };
  }

  /** The SDK's Jackson is not ours, so it gets maps and lists. */
  static @Nullable Object plain(JsonNode value, VariableExpander expander) {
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
