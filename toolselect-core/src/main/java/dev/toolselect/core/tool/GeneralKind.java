package dev.toolselect.core.tool;

import dev.toolselect.core.text.Excerpt;
import dev.toolselect.core.text.Identifiers;
import dev.toolselect.core.text.Words;
import java.util.List;
import java.util.Set;

/**
 * A kind of tool that serves any task, as its authors would describe or name it.
 *
 * @param description its usual name, a colon and a sentence
 * @param arguments the most that it requires
 */
public record GeneralKind(String description, String otherNames, int arguments) {

  public static final GeneralKind FETCH =
      new GeneralKind(
          "fetch url: Fetches or downloads a web page and returns its content",
          "get load open visit browse http",
          1);

  /** Model-written. */
  public static final List<GeneralKind> ALL =
      List.of(
          FETCH,
          new GeneralKind(
              "read file: Reads the contents of a file at a path on disk",
              "view open show get cat",
              1),
          new GeneralKind(
              "write file: Creates or overwrites a file with the given content", "save put", 2),
          new GeneralKind(
              "edit file: Replaces a string of text in a file", "patch apply modify update str", 3),
          new GeneralKind(
              "run command: Executes a bash shell command, or starts a process in the terminal",
              "exec cmd",
              2),
          new GeneralKind("grep: Searches files for a text pattern", "glob find code", 2),
          new GeneralKind("list directory: Lists the files in a folder", "ls dir", 1),
          new GeneralKind(
              "web search: Searches the internet with a search engine", "online query", 1),
          new GeneralKind(
              "get current time: Returns today's date and the time now", "clock datetime", 1),
          new GeneralKind("calculate: Evaluates a mathematical expression", "calculator math", 1),
          new GeneralKind("think: Notes a thought, to reason about what to do", "", 1),
          new GeneralKind(
              "final answer: Submits the result to finish, when the task is done and complete",
              "respond response end exit",
              2),
          new GeneralKind("hand off: Transfers the user to a human agent", "handoff escalate", 2),
          new GeneralKind("ask user: Asks the user a question to clarify", "human input", 2),
          new GeneralKind(
              "log in: Authenticates with a username and password to get a token",
              "login sign auth",
              2));

  private static final int MAX_NAME = 200;

  private record Name(String first, Set<String> usual, Set<String> all, int arguments) {}

  private static final List<Name> NAMES = ALL.stream().map(GeneralKind::name).toList();

  private Name name() {
    String usual = description.substring(0, description.indexOf(':'));
    List<String> terms = Words.terms(usual);
    return new Name(
        terms.get(0),
        Set.copyOf(terms),
        Set.copyOf(Words.terms(usual + " " + otherNames)),
        arguments);
  }

  /** Returns whether a tool's name is that of a kind, with no word that narrows it. */
  static boolean isNamedAsOne(String tool, long required) {
    List<String> terms =
        Words.terms(
            String.join(" ", Words.ofName(Identifiers.bare(Excerpt.start(tool, MAX_NAME)))));
    for (Name name : NAMES) {
      if (required <= name.arguments()
          && name.all().containsAll(terms)
          && (terms.size() == 1
              ? terms.contains(name.first())
              : terms.stream().anyMatch(name.usual()::contains))) {
        return true;
      }
    }
    return false;
  }
}
