package dev.toolselect.mcp.config;

import static dev.toolselect.mcp.config.ConfigSection.quote;

import dev.toolselect.core.guard.Checks;
import dev.toolselect.core.text.Ban;
import dev.toolselect.core.text.Excerpt;
import dev.toolselect.mcp.Composite;
import dev.toolselect.mcp.ServerConfig;
import dev.toolselect.mcp.Shaping;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds the servers, shaping, views and a gateway's settings in a file. */
final class ConfigFile {
  /** The most tools that a gateway's search returns. */
  static final int MAX_SEARCH_LIMIT = 50;

  private static final Logger LOG = LoggerFactory.getLogger(McpConfigReader.class);

  final Map<String, ServerConfig> servers = new LinkedHashMap<>();
  final Map<String, String> skipped = new LinkedHashMap<>();
  final List<Shaping> shapings = new ArrayList<>();
  final Map<String, Shaping> views = new LinkedHashMap<>();
  final List<Composite> composites = new ArrayList<>();
  final Map<String, Boolean> direct = new HashMap<>();
  final Map<String, String> tokens = new HashMap<>();
  final List<String> warnings = new ArrayList<>();
  final Optional<Integer> searchLimit;
  final Optional<Integer> maxResultChars;
  final Optional<Path> modelFolder;

  private final Charset charset;
  private final Variables variables;
  private final ShapingEntry shaping = new ShapingEntry();

  ConfigFile(Path file, Charset charset, Map<String, String> variables) throws IOException {
    ConfigSection root = ConfigSection.read(file, charset);
    this.charset = charset;
    this.variables = new Variables(variables, file);
    ServerLists lists = new ServerLists(root);
    read(root, lists);
    ConfigSection top = lists.tops.get(lists.tops.size() - 1);
    searchLimit = holder(top, root, "searchLimit").count("searchLimit", MAX_SEARCH_LIMIT);
    maxResultChars = holder(top, root, "maxResultChars").count("maxResultChars", Integer.MAX_VALUE);
    modelFolder = readModelFolder(holder(top, root, "modelFolder"));
    // Only now, so that a file which is refused gets its error and nothing else.
    warnings.forEach(warning -> LOG.warn("{}", warning));
    skipped.forEach((name, why) -> LOG.warn("Skipping server {}: {}", Excerpt.quoted(name), why));
  }

  private static ConfigSection holder(ConfigSection inner, ConfigSection root, String key) {
    return inner.has(key) ? inner : root;
  }

  private void read(ConfigSection root, ServerLists lists) {
    Set<String> names = new LinkedHashSet<>();
    lists.servers.forEach(listed -> names.add(listed.name()));
    ConfigKeys keys = new ConfigKeys(names, warnings::add);
    ForeignRules rules = new ForeignRules(root, names, warnings::add);
    List<String> read = new ArrayList<>(lists.keys);
    read.addAll(rules.keys);
    if (lists.tops.size() > 1) {
      List<String> inner = new ArrayList<>(lists.keys);
      String above = "mcp" + ConfigKeys.STEP;
      rules.keys.stream()
          .filter(key -> key.startsWith(above))
          .forEach(key -> inner.add(key.substring(above.length())));
      keys.checkTop(lists.tops.get(1), inner);
      read.add("mcp");
    }
    keys.checkTop(root, read);
    lists.tops.forEach(top -> variables.addInputs(top.get("inputs")));
    for (ServerLists.Listed listed : lists.servers) {
      if (isEnabled(listed.entry()) && rules.admits(listed.name())) {
        keys.checkServer(listed.name(), listed.entry());
        readServer(listed, names);
      }
    }
    shapings.addAll(rules.shapings);
    Map<String, ConfigSection> composed = new LinkedHashMap<>();
    lists.tops.forEach(top -> composed.putAll(top.entries("composites", "composite")));
    composed.keySet().forEach(shaping::allowName);
    for (ConfigSection top : lists.tops) {
      shapings.add(shaping.ofCatalog(top, variables, servers.keySet()));
      if (ConfigKeys.FUNNEL.stream().anyMatch(top::has)) {
        shapings.add(shaping.ofFunnel(top, servers.keySet()));
      }
    }
    Predicate<String> isTool =
        tool ->
            !composed.containsKey(tool)
                && (shaping.allowsName(tool)
                    || names.stream()
                        .anyMatch(
                            server ->
                                Ban.folded(tool).startsWith(Ban.folded(server))
                                    && tool.contains("__")));
    composed.forEach(
        (name, entry) -> composites.add(CompositeEntry.read(name, entry, variables, isTool)));
    for (ConfigSection top : lists.tops) {
      top.entries("views", "view").forEach(this::readView);
    }
  }

  private static boolean isEnabled(ConfigSection entry) {
    return !entry.flag("disabled", false)
        && entry.flag("enabled", true)
        && !entry.sectionIfAny("options").flag("disabled", false);
  }

  private void readServer(ServerLists.Listed listed, Set<String> names) {
    String name = listed.name();
    ConfigSection entry = listed.entry();
    if (servers.containsKey(name) || skipped.containsKey(name)) {
      throw entry.error("another list in the file has a server of this name; remove one");
    }
    VariableExpander expander = new VariableExpander(entry, variables, listed.list().equals("mcp"));
    shapings.addAll(shaping.ofServer(listed, names, expander));
    new ServerEntry(entry, expander, variables, charset)
        .read(warnings::add)
        .ifPresentOrElse(s -> servers.put(name, s), () -> skipped.put(name, expander.reasons()));
  }

  private void readView(String name, ConfigSection entry) {
    ConfigKeys.checkOnly(
        entry, Stream.concat(ConfigKeys.SHAPING.stream(), Stream.of("mode", "token")).toList());
    Optional<String> mode = entry.text("mode").map(text -> text.toLowerCase(Locale.ROOT));
    if (mode.filter(text -> !text.equals("direct") && !text.equals("search")).isPresent()) {
      throw entry.error("\"mode\" must be direct or search");
    }
    mode.ifPresent(text -> direct.put(name, text.equals("direct")));
    if (entry.node().has("token")) {
      VariableExpander expander = new VariableExpander(entry, variables);
      String token = expander.expand("token", entry.text("token").orElse("")).strip();
      if (expander.isUnusable() || tokens.containsValue(token)) {
        throw entry.error(
            expander.isUnusable()
                ? expander.reasons()
                : "another view has the same token, which would open both");
      }
      tokens.put(name, entry.checked("", () -> Checks.token(token)));
    }
    if (views.put(name, shaping.ofCatalog(entry, variables, servers.keySet())) != null) {
      throw entry.error("two views are named " + quote(name));
    }
  }

  private Optional<Path> readModelFolder(ConfigSection top) {
    VariableExpander expander = new VariableExpander(top, variables);
    Optional<Path> folder = new ServerEntry(top, expander, variables, charset).path("modelFolder");
    if (expander.isUnusable()) {
      throw top.error(expander.reasons());
    }
    return folder;
  }
}
