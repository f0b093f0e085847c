package dev.toolselect.core.index;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.text.Excerpt;
import dev.toolselect.core.text.Identifiers;
import dev.toolselect.core.text.TermBag;
import dev.toolselect.core.text.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/**
 * What a tool's definition says of its part in a task. Sets of words are sorted term ids.
 *
 * @param name the words of its name, without a server's prefix
 * @param arguments the whole names of its arguments
 * @param needs the words of its required arguments' names, but for "id" and "name"
 * @param gives the words of its name and of its results' fields that it does not need itself
 * @param group its category or else its server's prefix; empty if it has neither
 * @param server the words that may name its server
 * @param general from 0 to 1, how much its words are those of a {@link GeneralKind}
 * @param copy the same for the same tool of several servers; 0 if it cannot be told
 */
@SuppressWarnings("ArrayRecordComponent")
public record Profile(
    long[] name,
    long[] arguments,
    long[] needs,
    long[] gives,
    long[] group,
    long[] server,
    int required,
    boolean needsId,
    float general,
    long copy) {

  private static final int MAX_NAME = 200;
  private static final int MAX_ARGUMENTS = 12;
  private static final Pattern LABEL =
      Pattern.compile("^\\W*+\\[[^]]{1,40}]|\\([^)]{1,40}\\)\\W*$");
  private static final List<String> IDS = Words.terms("id ids name");

  static Profile of(ToolDefinition tool, List<Schema.Field> fields, IdFlow ids, TermBag terms) {
    List<String> name = nameTerms(tool.name());
    List<String> arguments = fields.stream().limit(MAX_ARGUMENTS).map(Schema.Field::name).toList();
    List<Schema.Field> required = fields.stream().filter(Schema.Field::required).toList();
    List<String> needs = new ArrayList<>();
    required.stream().limit(MAX_ARGUMENTS).forEach(field -> needs.addAll(nameTerms(field.name())));
    needs.removeAll(IDS);
    List<String> gives = new ArrayList<>(name);
    gives.addAll(Words.terms(Excerpt.start(ToolText.outputs(tool), MAX_NAME)));
    gives.removeAll(needs);
    String group = tool.category().isEmpty() ? Identifiers.prefix(tool.name()) : tool.category();
    float general = 0;
    for (GeneralKind kind : GeneralKind.ALL) {
      if (ids.needs().isEmpty() && required.size() <= kind.arguments()) {
        general = Math.max(general, kind.wordMatch(name, terms));
      }
    }
    return new Profile(
        TermBag.distinctIds(name),
        TermBag.distinctIds(arguments.stream().map(argument -> "(" + argument).toList()),
        TermBag.distinctIds(needs),
        TermBag.distinctIds(gives),
        TermBag.distinctIds(group.isEmpty() ? List.of() : List.of("@" + group)),
        TermBag.distinctIds(serverOf(tool.name())),
        required.size(),
        !ids.needs().isEmpty(),
        general,
        copyOf(tool, arguments));
  }

  static List<String> nameTerms(String name) {
    return Words.terms(String.join(" ", Words.ofName(bare(name))));
  }

  private static String bare(String name) {
    return Identifiers.bare(Excerpt.start(name, MAX_NAME));
  }

  /** Returns the words that may name a tool's server: its prefix, or else its first word. */
  public static List<String> serverOf(String name) {
    String start = Excerpt.start(name, MAX_NAME);
    List<String> words = Words.ofName(start);
    return Identifiers.prefix(start).isEmpty()
        ? words.subList(0, words.size() > 2 ? 1 : 0)
        : Words.ofName(Identifiers.prefix(start));
  }

  /**
   * Returns a hash that is equal for the same tool on different servers, or 0 if the name shows no
   * server. It ignores the server's name, also where the description repeats it or has a label.
   */
  private static long copyOf(ToolDefinition tool, List<String> arguments) {
    List<String> server = serverOf(tool.name());
    List<String> words = Words.ofName(Excerpt.start(tool.name(), MAX_NAME));
    String description = Excerpt.start(tool.description(), 5 * MAX_NAME);
    List<String> said = Words.terms(LABEL.matcher(description).replaceAll(""));
    List<String> unsaid = Words.terms(String.join(" ", server));
    // In open_issue_thread and close_issue_thread, the first word is the verb and no server.
    boolean verb =
        Identifiers.prefix(tool.name()).isEmpty()
            && (said.isEmpty() || unsaid.contains(said.get(0)));
    if (server.isEmpty() || verb) {
      return 0;
    }
    said.removeAll(unsaid);
    return TermBag.id(
        List.of(words.subList(server.size(), words.size()), arguments, said).toString());
  }
}
