package dev.toolselect.cli;

import dev.toolselect.core.text.Nearest;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import picocli.CommandLine;

/** What a name that does not exist may have meant, as the end of a message. */
final class Suggestions {
  private Suggestions() {}

  /** Returns the nearest of the known names, or "" if none is near. */
  static String forName(String wrong, Collection<String> known) {
    return Nearest.names(wrong, known, 1).stream()
        .map(name -> "; the nearest is \"" + name + '"')
        .collect(Collectors.joining());
  }

  /** The same for the first of some arguments, among a command's options or subcommands. */
  static String forArgument(List<String> wrong, CommandLine command) {
    if (wrong.isEmpty()) {
      return "";
    }
    String word = wrong.get(0).split("=", 2)[0];
    Set<String> known =
        word.startsWith("-")
            ? command.getCommandSpec().optionsMap().keySet()
            : command.getSubcommands().keySet();
    return forName(word, known);
  }
}
