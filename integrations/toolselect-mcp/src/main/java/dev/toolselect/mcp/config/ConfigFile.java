package dev.toolselect.mcp.config;

import static dev.toolselect.mcp.bridge.ConfigSection.quote;

import dev.toolselect.mcp.ServerConfig;
import dev.toolselect.mcp.Shaping;
import dev.toolselect.mcp.bridge.ConfigSection;
import dev.toolselect.mcp.bridge.Texts;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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

  private final Charset charset;
  private final Variables variables;
  private final ShapingEntry shaping = new ShapingEntry();

  ConfigFile(Path file, Charset charset, Map<String, String> variables) throws IOException {
    ConfigSection root = ConfigSection.read(file, charset);
    this.charset = charset;
    this.variables = new Variables(variables, file);
    read(root);
    skipped.forEach((name, why) -> LOG.warn("Skipping server {}: {}", Texts.quoted(name), why));
  }

  private void read(ConfigSection root) {
    // VS Code's settings.json has the same layout one level down.
    List<ConfigSection> tops =
        root.get("mcp").has("servers") ? List.of(root, root.section("mcp")) : List.of(root);
    for (ConfigSection top : tops) {
      ConfigKeys.checkTop(top);
      variables.addInputs(top.get("inputs"));
    }
    if (tops.stream()
        .noneMatch(top -> ConfigKeys.SERVER_LISTS.stream().anyMatch(top.node()::has))) {
      throw root.error("found neither \"mcpServers\" nor \"servers\"; " + root.describeKeys());
    }
    Set<String> names = new HashSet<>();
    for (ConfigSection top : tops) {
      for (String list : ConfigKeys.SERVER_LISTS) {
        top.entries(list, "server").forEach((name, entry) -> readServer(name, entry, names));
      }
    }
    for (ConfigSection top : tops) {
      shapings.add(shaping.ofCatalog(top, variables));
    }
    for (ConfigSection top : tops) {
      top.entries("views", "view").forEach(this::readView);
    }
  }

  private void readServer(String name, ConfigSection entry, Set<String> earlier) {
    if (entry.flag("disabled", false) || !entry.flag("enabled", true)) {
      return;
    }
    if (!earlier.add(name)) {
      throw entry.error("another list in the file has a server of this name; remove one");
    }
    ConfigKeys.checkServer(entry);
    VariableExpander expander = new VariableExpander(entry, variables);
    shapings.add(shaping.ofServer(name, entry, expander));
    Optional<ServerConfig> server = new ServerEntry(entry, expander, variables, charset).read();
    server.ifPresentOrElse(s -> servers.put(name, s), () -> skipped.put(name, expander.reasons()));
  }

  private void readView(String name, ConfigSection entry) {
    ConfigKeys.checkOnly(entry, ConfigKeys.SHAPING);
    if (views.put(name, shaping.ofCatalog(entry, variables)) != null) {
      throw entry.error("two views are named " + quote(name));
    }
  }
}
