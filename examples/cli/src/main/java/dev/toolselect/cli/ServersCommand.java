package dev.toolselect.cli;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.Tokens;
import java.io.IOException;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "servers",
    description = "Checks an MCP config, connects to each server, and shows its tools and tokens.",
    customSynopsis = "toolselect servers [--config FILE | --url URL] [OPTIONS]",
    footer = {
      "%nIt asks every enabled server, whatever is cached, and so renews the cache. The "
          + "status is 1 if a server has a problem or was skipped.",
      "%n--json has tokens and servers. Each server has name, state (such as RUNNING, "
          + "FAILED or SKIPPED), problem or null, tokens, and the names of its tools."
    })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class ServersCommand implements Callable<Integer> {
  private record Row(
      String name, String state, @Nullable String problem, long tokens, List<String> tools) {}

  @Spec private CommandSpec spec;
  @Mixin private ConfigOptions config;

  @Option(names = "--json", description = "Prints one line of JSON.")
  private boolean json;

  @Override
  public Integer call() throws IOException {
    // No cached list is young enough, so each server is asked, and its answer is cached.
    try (Servers open =
        config.servers(b -> b.cacheMaxAge(Duration.ZERO).startupWait(OpenCatalog.FOR_ALL))) {
      List<Row> rows = rows(open);
      long tokens = rows.stream().mapToLong(Row::tokens).sum();
      PrintWriter out = spec.commandLine().getOut();
      if (json) {
        out.println(
            JsonNodeFactory.instance.objectNode().put("tokens", tokens).putPOJO("servers", rows));
      } else {
        printTable(rows, tokens, out);
      }
      return rows.stream().allMatch(row -> row.problem() == null) ? 0 : Main.SERVER_FAILED;
    }
  }

  private static List<Row> rows(Servers servers) {
    List<ToolDefinition> all = List.copyOf(servers.tools());
    List<Row> rows = new ArrayList<>();
    for (Servers.Status server : servers.statuses()) {
      List<ToolDefinition> tools =
          all.stream().filter(t -> t.category().equals(server.name())).toList();
      rows.add(
          new Row(
              server.name(),
              server.state(),
              server.problem(),
              tools.stream().mapToLong(Tokens::count).sum(),
              tools.stream().map(ToolDefinition::name).toList()));
    }
    return rows;
  }

  private static void printTable(List<Row> rows, long tokens, PrintWriter out) {
    Table table = new Table(2, "TOOLS", "TOKENS", "SERVER", "STATE", "PROBLEM");
    for (Row row : rows) {
      String problem = Objects.requireNonNullElse(row.problem(), "");
      String state = row.state().toLowerCase(Locale.ROOT);
      table.add(row.tools().size(), row.tokens(), row.name(), state, problem);
    }
    table.print(out);
    int tools = rows.stream().mapToInt(row -> row.tools().size()).sum();
    out.printf(Locale.ROOT, "%n%,d tools, %,d tokens%n", tools, tokens);
  }
}
