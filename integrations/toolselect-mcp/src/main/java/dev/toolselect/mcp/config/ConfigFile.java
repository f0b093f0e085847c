package dev.toolselect.mcp.config;

import static dev.toolselect.core.syntax.SyntaxException.quote;

import com.fasterxml.jackson.databind.JsonNode;
import dev.toolselect.core.syntax.Document;
import dev.toolselect.core.syntax.DocumentParser;
import dev.toolselect.core.syntax.Fields;
import dev.toolselect.core.text.Excerpt;
import dev.toolselect.mcp.ServerConfig;
import dev.toolselect.mcp.Shaping;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds the servers, shaping and views in a file. */
final class ConfigFile {
  private static final Logger LOG = LoggerFactory.getLogger(McpConfigReader.class);

  final Map<String, ServerConfig> servers = new LinkedHashMap<>();
  final Map<String, String> skipped = new LinkedHashMap<>();
  final List<Shaping> shapings = new ArrayList<>();
  final Map<String, Shaping> views = new LinkedHashMap<>();

  private final DocumentParser parser;
  private final Variables variables;
  private final ShapingEntry shaping = new ShapingEntry();

  ConfigFile(Path file, DocumentParser parser, Map<String, String> variables) throws IOException {
    Document document = parser.read(file);
    this.parser = parser;
    this.variables = new Variables(variables, file);
    List<JsonNode> values = document.values();
    if (values.size() > 1 || !values.get(0).isObject()) {
      throw document.error(values.get(values.size() - 1), "a config must be one object");
    }
    read(new Section(document, values.get(0), ""));
    skipped.forEach((name, why) -> LOG.warn("Skipping server {}: {}", Excerpt.quoted(name), why));
  }

  private void read(Section root) {
    // VS Code's settings.json has the same layout one level down.
    List<Section> tops =
        root.get("mcp").has("servers") ? List.of(root, root.section("mcp")) : List.of(root);
    for (Section top : tops) {
      Keys.checkTop(top);
      variables.addInputs(top.get("inputs"));
    }
    if (tops.stream().noneMatch(top -> Keys.SERVER_LISTS.stream().anyMatch(top::mentions))) {
      throw root.error(
          "found neither \"mcpServers\" nor \"servers\"; " + Fields.describeKeys(root.node()));
    }
    Set<String> names = new HashSet<>();
    for (Section top : tops) {
      for (String list : Keys.SERVER_LISTS) {
        top.entries(list, "server").forEach((name, entry) -> readServer(name, entry, names));
      }
    }
    for (Section top : tops) {
      shapings.add(shaping.ofCatalog(top, variables));
    }
    for (Section top : tops) {
      top.entries("views", "view").forEach(this::readView);
    }
  }

  private void readServer(String name, Section entry, Set<String> earlier) {
    if (entry.flag("disabled", false) || !entry.flag("enabled", true)) {
      return;
    }
    if (!earlier.add(name)) {
      throw entry.error("another list in the file has a server of this name; remove one");
    }
    Keys.checkServer(entry);
    Expander expander = new Expander(entry, variables);
    shapings.add(shaping.ofServer(name, entry, expander));
    new ServerEntry(entry, expander, variables, parser)
        .read()
        .ifPresentOrElse(
            server -> servers.put(name, server), () -> skipped.put(name, expander.obstacles()));
  }

  private void readView(String name, Section entry) {
    Keys.checkOnly(entry, Keys.SHAPING);
    if (views.put(name, shaping.ofCatalog(entry, variables)) != null) {
      throw entry.error("two views are named " + quote(name));
    }
  }
}
