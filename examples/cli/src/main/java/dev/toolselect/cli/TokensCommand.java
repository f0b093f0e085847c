package dev.toolselect.cli;

import static java.util.Comparator.comparingLong;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.summarizingLong;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.toolselect.core.Tokens;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "tokens",
    description = "Shows what each tool and category costs, dearest first.",
    footer = {"%n--json has the total as tokens, and the lists tools and categories."})
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class TokensCommand implements Callable<Integer> {
  private record ToolCost(String name, String category, long tokens) {}

  private record CategoryCost(String name, long tools, long tokens) {}

  @Spec private CommandSpec spec;
  @Mixin private FileOptions files;

  @Option(names = "--json", description = "Prints one line of JSON.")
  private boolean json;

  @Override
  public Integer call() throws IOException {
    List<ToolCost> tools =
        files.readTools().stream()
            .map(tool -> new ToolCost(tool.name(), tool.category(), Tokens.count(tool)))
            .sorted(comparingLong(ToolCost::tokens).reversed().thenComparing(ToolCost::name))
            .toList();
    List<CategoryCost> categories =
        tools.stream()
            .collect(groupingBy(ToolCost::category, summarizingLong(ToolCost::tokens)))
            .entrySet()
            .stream()
            .map(e -> new CategoryCost(e.getKey(), e.getValue().getCount(), e.getValue().getSum()))
            .sorted(
                comparingLong(CategoryCost::tokens).reversed().thenComparing(CategoryCost::name))
            .toList();
    long total = tools.stream().mapToLong(ToolCost::tokens).sum();

    PrintWriter out = spec.commandLine().getOut();
    if (json) {
      out.println(json(tools, categories, total));
    } else {
      printTables(tools, categories, total, out);
    }
    return 0;
  }

  private static ObjectNode json(List<ToolCost> tools, List<CategoryCost> categories, long total) {
    ObjectNode line = JsonNodeFactory.instance.objectNode().put("tokens", total);
    return line.putPOJO("tools", tools).putPOJO("categories", categories);
  }

  private static void printTables(
      List<ToolCost> tools, List<CategoryCost> categories, long total, PrintWriter out) {
    Table byTool = new Table(2, "TOKENS", "SHARE", "TOOL", "CATEGORY");
    for (ToolCost tool : tools) {
      byTool.add(tool.tokens(), share(tool.tokens(), total), tool.name(), tool.category());
    }
    byTool.print(out);
    out.println();

    Table byCategory = new Table(3, "TOKENS", "SHARE", "TOOLS", "CATEGORY");
    for (CategoryCost category : categories) {
      String name = category.name().isEmpty() ? "(none)" : category.name();
      byCategory.add(category.tokens(), share(category.tokens(), total), category.tools(), name);
    }
    byCategory.print(out);
    out.printf(Locale.ROOT, "%n%,d tools, %,d tokens%n", tools.size(), total);
  }

  private static String share(long tokens, long total) {
    return String.format(Locale.ROOT, "%.1f%%", 100.0 * tokens / total);
  }
}
