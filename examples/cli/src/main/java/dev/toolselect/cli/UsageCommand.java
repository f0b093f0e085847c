package dev.toolselect.cli;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.ToolUsage;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "usage",
    description =
        "Lists the calls and failures of each tool and server that a store has learned of.",
    customSynopsis = "toolselect usage --store PATH_OR_JDBC_URL [OPTIONS]",
    footer =
        "%nThe gateway counts calls with --learn and --store. --json has tools and servers, each a list of name, calls and failures.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class UsageCommand implements Callable<Integer> {
  private record Row(String name, long calls, long failures) {}

  @Spec private CommandSpec spec;
  @Mixin private StoreOptions store;

  @Option(names = "--json", description = "Prints one line of JSON.")
  private boolean json;

  @Override
  public Integer call() throws IOException {
    store.checkExists("usage");
    ToolUsage usage = store.addTo(ToolSelectors.builder()).build().usage();
    usage.flush(); // Unlike counts, this throws if the store cannot be read.
    List<Row> tools =
        usage.counts().entrySet().stream()
            .map(
                tool -> new Row(tool.getKey(), tool.getValue().calls(), tool.getValue().failures()))
            .toList();
    Map<String, Row> servers = new TreeMap<>();
    for (Row tool : tools) {
      String server =
          tool.name().contains("__")
              ? tool.name().substring(0, tool.name().indexOf("__"))
              : "(no prefix)";
      servers.merge(
          server,
          new Row(server, tool.calls(), tool.failures()),
          (a, b) -> new Row(server, a.calls() + b.calls(), a.failures() + b.failures()));
    }
    PrintWriter out = spec.commandLine().getOut();
    if (json) {
      out.println(
          JsonNodeFactory.instance
              .objectNode()
              .putPOJO("tools", tools)
              .putPOJO("servers", servers.values()));
    } else {
      print("TOOL", tools, out);
      out.println();
      print("SERVER", servers.values(), out);
    }
    return 0;
  }

  private static void print(String kind, Collection<Row> rows, PrintWriter out) {
    Table table = new Table(2, "CALLS", "FAILURES", kind);
    rows.stream()
        .sorted(Comparator.comparingLong(row -> -row.calls()))
        .forEach(row -> table.add(row.calls(), row.failures(), row.name()));
    table.print(out);
  }
}
