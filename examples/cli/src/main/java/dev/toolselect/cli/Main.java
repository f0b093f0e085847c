package dev.toolselect.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** The entry point of toolselect.jar. */
@Command(
    name = "toolselect",
    description = "Picks the few tools that a language model needs for a query.",
    subcommands = {
      SelectCommand.class,
      FilterCommand.class,
      EvalCommand.class,
      LearnCommand.class,
      TokensCommand.class,
      EnrichCommand.class,
      IndexCommand.class,
      PageCommand.class,
      ValidateCommand.class,
      ServersCommand.class,
      DescribeCommand.class,
      CallCommand.class,
      UsageCommand.class,
      GatewayCommand.class
    },
    scope = ScopeType.INHERIT,
    versionProvider = Main.Version.class,
    abbreviateSynopsis = true,
    sortOptions = false,
    usageHelpWidth = 100)
public final class Main {
  /** An MCP server, one of its tools, or a chat model failed. */
  static final int SERVER_FAILED = 1;

  static final int TARGET_MISSED = 1;

  private static final int BAD_INPUT = 2;

  // No option has a one-letter form: "-how about this" must be a query, not -h.
  @Option(
      names = "--help",
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Shows help.")
  boolean help;

  @Option(names = "--version", versionHelp = true, description = "Shows the version.")
  boolean version;

  private Main() {}

  /** Runs a command, and exits with 0, 1, or 2 after a line on stderr that gives the cause. */
  public static void main(String[] args) {
    PrintWriter out = new PrintWriter(new FileOutputStream(FileDescriptor.out), false, UTF_8);
    PrintStream err = new PrintStream(new FileOutputStream(FileDescriptor.err), true, UTF_8);
    Utf8Arguments.repairWorkingFolder();
    // Lets the gateway keep HTTP connections open. A library may not set it, but a program may.
    System.setProperty("sun.net.httpserver.nodelay", "true");
    System.setErr(err);
    // Whatever a library prints must not end up among the results.
    System.setOut(err);
    System.exit(run(args, out, new PrintWriter(err, true, UTF_8)));
  }

  static int run(String[] args, PrintWriter out, PrintWriter err) {
    CommandLine commands =
        new CommandLine(new Main())
            .setOut(out)
            .setErr(err)
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setExpandAtFiles(false)
            .registerConverter(Path.class, Utf8Arguments::path)
            .setParameterExceptionHandler((e, arguments) -> fail(e, err))
            .setExecutionExceptionHandler((e, command, parsed) -> fail(e, err));
    Objects.requireNonNull(commands.getSubcommands().get("select"))
        .setUnmatchedOptionsArePositionalParams(true);
    try {
      int status = commands.execute(Utf8Arguments.recover(args));
      return out.checkError() ? fail(new IOException("cannot write to stdout"), err) : status;
    } catch (IllegalArgumentException | OutOfMemoryError e) {
      return fail(e, err);
    }
  }

  static int fail(Throwable failure, PrintWriter err) {
    err.println("toolselect: " + Table.printable(Causes.of(failure)));
    return BAD_INPUT;
  }

  static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() {
      String version = Main.class.getPackage().getImplementationVersion();
      return new String[] {"toolselect " + Objects.requireNonNullElse(version, "(not packaged)")};
    }
  }
}
