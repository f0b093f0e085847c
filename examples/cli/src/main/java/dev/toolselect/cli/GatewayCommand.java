package dev.toolselect.cli;

import dev.toolselect.api.SelectionException;
import dev.toolselect.core.ManagedToolSelector;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.ServedView;
import dev.toolselect.mcp.config.McpConfig;
import dev.toolselect.mcp.gateway.HttpEndpoint;
import dev.toolselect.mcp.gateway.HttpOptions;
import dev.toolselect.mcp.gateway.McpGateway;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "gateway",
    description = "Serves an MCP config's servers as one, whose tools a model finds by searching.",
    customSynopsis = "toolselect gateway --config FILE [--http PORT] [OPTIONS]",
    footer = {
      "%nHere --top-k, at most 50, replaces a search's default limit of 15, and --include, "
          + "--exclude and --max-risk also forbid calls. If TOOLSELECT_GATEWAY_TOKEN is set, HTTP"
          + " clients must send it as a bearer token.",
      "%nThe gateway answers at once, while a local model loads in the background. It follows changes to the config, and "
          + "stops, with every server that it started, when stdin closes (on stdio) or on SIGTERM"
          + " or Ctrl-C."
    })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class GatewayCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;
  @Mixin private ConfigOptions config;
  @Mixin private GatewayOptions options;

  @Option(
      names = "--learn",
      description = "Ranks better from successful calls; with --store, across runs.")
  private boolean learn;

  @Mixin private ExamplesOption examples;
  @Mixin private StoreOptions store;
  @Mixin private SelectorOptions settings;
  @Mixin private ProviderOptions providers;

  @Override
  @SuppressWarnings("try") // The subscription only has to be closed.
  public Integer call() throws IOException, InterruptedException {
    Optional<HttpOptions> http = options.http();
    ToolSelectors.Builder builder =
        examples.addTo(
            settings.addRankingTo(ToolSelectors.forAgents()).learning(learn), config.charset());
    PrintWriter err = spec.commandLine().getErr();
    McpConfig file = config.load();
    try (OpenCatalog open = config.open(this::admit);
        McpCatalog.Subscription unused = file.watch(next -> reload(open, file, next));
        ProviderOptions.Opened model =
            providers
                .orFolder(file.modelFolder())
                .openInBackground(settings.needsModel(), e -> System.exit(Main.fail(e, err)))) {
      model.provider().ifPresent(builder::embeddingProvider);
      store.addTo(builder);
      ManagedToolSelector selector = builder.build();
      McpGateway.Builder gateway =
          options.addTo(
              McpGateway.builder(open.catalog(), learn ? selector : new Unteachable(selector)),
              file,
              config.view().map(open.catalog().servedViews()::get).flatMap(ServedView::direct));
      if (spec.commandLine().getParseResult().hasMatchedOption("--top-k")) {
        gateway.searchLimit(settings.topK());
      }

      Runtime.getRuntime().addShutdownHook(new Thread(() -> finish(open, selector, model)));
      if (examples.isSet()) {
        open.whenListed(tools -> examples.checkNames(tools, err));
      }
      if (http.isPresent()
          && System.getenv(GatewayOptions.TOKEN) == null
          && open.catalog().servedViews().values().stream()
              .anyMatch(view -> view.token().isPresent())) {
        err.println(
            "warning: a view has a token, so the paths without one are closed until "
                + GatewayOptions.TOKEN
                + " is set");
      }
      serve(gateway.build(), http, err);
      flush(selector);
    }
    return 0;
  }

  private void admit(McpCatalog.Builder catalog) {
    catalog.shaping(settings.admission());
  }

  private void reload(OpenCatalog open, McpConfig first, McpConfig next) {
    open.update(config.catalog(next, this::admit));
    PrintWriter err = spec.commandLine().getErr();
    err.println("Reloaded the config");
    if (!next.searchLimit().equals(first.searchLimit())
        || !next.maxResultChars().equals(first.maxResultChars())
        || !next.modelFolder().equals(first.modelFolder())) {
      err.println(
          "warning: the top-level searchLimit, maxResultChars and modelFolder need a restart");
    }
  }

  private static void serve(McpGateway gateway, Optional<HttpOptions> http, PrintWriter err)
      throws IOException, InterruptedException {
    if (http.isEmpty()) {
      gateway.serveStdio(System.in, new FileOutputStream(FileDescriptor.out));
      return;
    }
    try (HttpEndpoint endpoint = gateway.serveHttp(http.get())) {
      err.println("Serving " + endpoint.uri() + " until Ctrl-C");
      Thread.currentThread().join();
    }
  }

  /** A signal ends the JVM without leaving any try block. */
  private void finish(
      OpenCatalog open, ManagedToolSelector selector, ProviderOptions.Opened model) {
    open.close();
    flush(selector);
    model.close();
  }

  private void flush(ManagedToolSelector selector) {
    try {
      if (learn) {
        selector.usage().flush();
      }
    } catch (SelectionException e) {
      String cause = Table.printable(Causes.of(e));
      spec.commandLine().getErr().println("warning: what was learned is not saved: " + cause);
    }
  }
}
