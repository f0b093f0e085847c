package dev.toolselect.cli;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.format.FormatException;
import dev.toolselect.core.format.ToolReader;
import dev.toolselect.core.request.FilteredRequest;
import dev.toolselect.core.request.RequestFilter;
import java.io.ByteArrayInputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "filter",
    description = "Reads a model request on stdin, and writes it with fewer tools on stdout.",
    customSynopsis = "toolselect filter [OPTIONS] < REQUEST.json",
    footer = {
      "%nA body that cannot be filtered is written byte for byte as it came, with status 0 "
          + "and a line on stderr that starts with unchanged:. A line with anthropic-beta: is the"
          + " header to send, and one with reason: says why the mode did not apply.",
      "%nThe mode remove loses the provider's prompt cache whenever the selection changes. "
          + "The mode append keeps it by adding tools after the history. The mode allowed_tools "
          + "keeps it too, but saves no tokens."
    })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class FilterCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Option(
      names = "--mode",
      paramLabel = "MODE",
      description = "remove (the default), append, allowed_tools or defer_loading.")
  private RequestFilter.Mode mode = RequestFilter.Mode.REMOVE;

  @Option(
      names = "--request-model",
      paramLabel = "NAME",
      description = "The model that the request is for, where it names none or an alias.")
  private @Nullable String requestModel;

  @Option(
      names = "--query-path",
      paramLabel = "PATH",
      description = "Where the query is, such as '$.messages[-1].content'.")
  private @Nullable String queryPath;

  @Option(
      names = "--tools-path",
      paramLabel = "PATH",
      description = "Where the tools are: a list, or a text with tags.")
  private @Nullable String toolsPath;

  @Option(names = "--no-tags", description = "Leaves <toolname> and <userq> in texts as they are.")
  private boolean noTags;

  @Option(
      names = "--tool-limit",
      paramLabel = "N",
      description = "The most tools that the request's provider takes (default: the format's).")
  private @Nullable Integer toolLimit;

  @Option(
      names = "--max-bytes",
      paramLabel = "N",
      description = "A larger body passes unchanged (default: 64 MiB).")
  private int maxBytes = 64 << 20;

  @Option(
      names = "--max-depth",
      paramLabel = "N",
      description = "A deeper body passes unchanged (default: 200).")
  private @Nullable Integer maxDepth;

  @Option(
      names = "--max-offered",
      paramLabel = "N",
      description = "A body with more tools passes unchanged (default: 100000).")
  private @Nullable Integer maxOffered;

  @Mixin private ExamplesOption examples;
  @Mixin private StoreOptions store;
  @Mixin private PresetOption preset;
  @Mixin private SelectorOptions settings;
  @Mixin private ProviderOptions providers;

  @Override
  public Integer call() throws IOException {
    ToolSelectors.Builder selector =
        examples.addTo(settings.addTo(preset.builder()), StandardCharsets.UTF_8);
    Optional.ofNullable(maxOffered).ifPresent(selector::maxOffered);
    boolean ranks = mode != RequestFilter.Mode.DEFER_LOADING;
    try (ProviderOptions.Opened model = providers.open(ranks && settings.needsModel())) {
      model.provider().ifPresent(selector::embeddingProvider);
      store.addTo(selector);
      copy(configure(RequestFilter.builder(new Unteachable(selector.build()))));
    }
    return 0;
  }

  private RequestFilter configure(RequestFilter.Builder filter) {
    Optional.ofNullable(requestModel).ifPresent(filter::model);
    Optional.ofNullable(queryPath).ifPresent(filter::queryPath);
    Optional.ofNullable(toolsPath).ifPresent(filter::toolsPath);
    Optional.ofNullable(toolLimit).ifPresent(filter::toolLimit);
    Optional.ofNullable(maxDepth).ifPresent(filter::maxDepth);
    Optional.ofNullable(maxOffered).ifPresent(filter::maxOffered);
    return filter.mode(mode).tags(!noTags).maxBytes(maxBytes).build();
  }

  /** One byte past the limit is enough to be refused; the rest of such a body streams through. */
  private void copy(RequestFilter filter) throws IOException {
    int wanted = (int) Math.min(maxBytes + 1L, Integer.MAX_VALUE);
    byte[] body = System.in.readNBytes(wanted);
    FilteredRequest<byte[]> result = filter.filter(body);
    // The command line's own writer is for text, and a body need not be any.
    OutputStream out = new FileOutputStream(FileDescriptor.out);
    out.write(result.body());
    if (body.length == wanted) {
      System.in.transferTo(out);
    }
    report(result);
    if (examples.isSet() && result.unchanged().isEmpty() && toolsPath == null) {
      checkExamples(body);
    }
  }

  private void checkExamples(byte[] body) throws IOException {
    List<ToolDefinition> tools;
    try {
      tools = ToolReader.create().read(new ByteArrayInputStream(body));
    } catch (FormatException e) {
      return; // Its tools are in tags or in an envelope, where only the filter finds them.
    }
    examples.checkNames(tools, spec.commandLine().getErr());
  }

  private void report(FilteredRequest<byte[]> result) {
    PrintWriter err = spec.commandLine().getErr();
    String label = result.unchanged().isPresent() ? "unchanged: " : "reason: ";
    result
        .unchanged()
        .or(result::reason)
        .ifPresent(why -> err.println(label + Table.printable(inOptions(why.message()))));
    if (!result.betas().isEmpty()) {
      err.println("anthropic-beta: " + String.join(",", result.betas()));
    }
  }

  /** The library's remedies name its builder's settings. */
  private static String inOptions(String message) {
    return message
        .replace("Mode.APPEND", "--mode append")
        .replace("Mode.DEFER_LOADING", "--mode defer_loading")
        .replace("model()", "--request-model");
  }
}
