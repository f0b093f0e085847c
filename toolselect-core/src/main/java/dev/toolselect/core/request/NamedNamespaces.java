package dev.toolselect.core.request;

import dev.toolselect.api.Message;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.request.provider.OfferedTools;
import dev.toolselect.core.request.provider.ToolEntry;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * The tools of the OpenAI namespaces that the user names. All members share that name, so by rank
 * alone they lose to any other tool that shares one rarer word with the query.
 *
 * <p>If the user's last message names namespaces, their tools are kept beside the best: all of them
 * up to ten, and otherwise those that a selection among them gives.
 */
final class NamedNamespaces {
  /**
   * Up to this many of a named namespace's tools are kept without ranking, since its name does not
   * say which is meant.
   */
  private static final int KEPT_WHOLE = 10;

  private static final Pattern SEPARATORS = Pattern.compile("[^\\p{L}\\p{N}]+");

  private NamedNamespaces() {}

  /** Returns the tools to keep beside the best of all. */
  static List<ToolDefinition> tools(
      OfferedTools offer, List<Message> run, List<ToolDefinition> tools, ToolSelector selector) {
    if (!offer.isGrouped()) {
      return List.of();
    }
    String query =
        run.stream()
            .filter(message -> message.kind() == Message.Kind.USER)
            .map(Message::text)
            .reduce("", (earlier, later) -> later);
    Set<String> members = membersNamed(offer, words(query));
    List<ToolDefinition> named =
        tools.stream().filter(tool -> members.contains(tool.name())).toList();
    if (named.size() == tools.size()) {
      return List.of();
    }
    return named.size() <= KEPT_WHOLE ? named : selector.select(query, named);
  }

  private static Set<String> membersNamed(OfferedTools offer, String query) {
    Set<String> members = new HashSet<>();
    for (List<ToolEntry> list : offer.lists().values()) {
      for (ToolEntry group : list) {
        if (group.type().equals("namespace")) {
          // Clients put "mcp" before a server's name, and users do not.
          String name = words(ToolEntry.nameOf(group.span())).replace(" mcp ", " ");
          if (!name.isBlank() && query.contains(name)) {
            group.members().forEach(tool -> members.add(ToolEntry.nameOf(tool.span())));
          }
        }
      }
    }
    return members;
  }

  /** Returns the words in lower case, with one space around each. */
  private static String words(String text) {
    return SEPARATORS.matcher(' ' + text.toLowerCase(Locale.ROOT) + ' ').replaceAll(" ");
  }
}
