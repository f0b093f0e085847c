package dev.toolselect.cli;

import dev.toolselect.api.SelectionException;
import dev.toolselect.api.StoreException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Words a failure for the person at the terminal. */
final class Causes {
  private Causes() {}

  static String of(Throwable failure) {
    String message = failure.getMessage();
    if (failure instanceof OutOfMemoryError) {
      return "out of memory; give Java more, as in java -Xmx4g -jar toolselect.jar";
    }
    if (failure instanceof NoSuchFileException) {
      return message + ": no such file";
    }
    if (failure instanceof AccessDeniedException) {
      return message + ": permission denied";
    }
    if (failure instanceof ParameterException usage) {
      String command = usage.getCommandLine().getCommandSpec().qualifiedName();
      String nearest =
          usage instanceof UnmatchedArgumentException unmatched
              ? Suggestions.forArgument(unmatched.getUnmatched(), usage.getCommandLine())
              : "";
      return message + nearest + " (see " + command + " --help)";
    }
    // The library hides a provider's message, but those of the providers here hold no secrets.
    if (failure instanceof SelectionException && failure.getCause() != null) {
      return of(failure.getCause());
    }
    boolean explainsItself =
        failure instanceof IllegalArgumentException
            || failure instanceof IllegalStateException
            || failure instanceof SelectionException
            || failure instanceof StoreException
            || failure instanceof IOException
            || failure instanceof UncheckedIOException;
    return explainsItself && message != null ? message : failure.toString();
  }
}
