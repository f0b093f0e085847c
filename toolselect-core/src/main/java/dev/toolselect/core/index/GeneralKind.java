package dev.toolselect.core.index;

import dev.toolselect.core.text.TermBag;
import dev.toolselect.core.text.Words;
import java.util.List;
import java.util.Set;

/** A kind of tool that serves any task, as its authors would describe or name it. */
public final class GeneralKind {
  public static final GeneralKind FETCH =
      new GeneralKind(
          "fetch url: Fetches or downloads a web page and returns its content",
          "get load open visit browse http",
          2);

  public static final GeneralKind SKILL =
      new GeneralKind(
          "skill: Loads a skill, which holds instructions for a task",
          "use activate invoke read",
          2);

  /** Model-written. */
  public static final List<GeneralKind> ALL =
      List.of(
          FETCH,
          SKILL,
          new GeneralKind(
              "tool search: Finds and loads more tools that can then be called",
              "discover list enable deferred toolset",
              2),
          new GeneralKind(
              "read file: Reads and shows the contents of a file at a path",
              "view open show get cat",
              1),
          new GeneralKind(
              "write file: Creates or overwrites a file with the given content", "save put", 2),
          new GeneralKind(
              "edit file: Replaces a string of text in a file, or applies a patch or diff",
              "modify update str",
              3),
          new GeneralKind(
              "run command: Executes a bash shell command, or starts a process in the terminal",
              "exec cmd",
              2),
          new GeneralKind(
              "grep: Finds text in local files by a pattern or regular expression",
              "glob search regex",
              2),
          new GeneralKind("list directory: Lists the files in a folder", "ls dir", 1),
          new GeneralKind(
              "web search: Looks things up on the internet with a search engine",
              "online query",
              1),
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

  /** A tool that has this many of a kind's words has all that could be expected. */
  private static final float ENOUGH_WORDS = 4;

  private final String description;
  private final int arguments;
  private final Set<String> words;
  private final Set<String> usualName;
  private final long[] ids;

  /**
   * @param description its usual name, a colon and a sentence
   * @param arguments the most that it requires
   */
  private GeneralKind(String description, String otherNames, int arguments) {
    this.description = description;
    this.arguments = arguments;
    this.words = Set.copyOf(Words.terms(description + " " + otherNames));
    this.usualName = Set.copyOf(Words.terms(description.substring(0, description.indexOf(':'))));
    this.ids = TermBag.distinctIds(List.copyOf(words));
  }

  public String description() {
    return description;
  }

  int arguments() {
    return arguments;
  }

  /** Returns whether a tool requires no id, and no more arguments than this kind does. */
  public boolean admits(Profile tool) {
    return !tool.needsId() && tool.required() <= arguments;
  }

  /** Returns, from 0 to 1, how much a tool's name and its other words are those of this kind. */
  public float wordMatch(AnalyzedTool tool) {
    return wordMatch(Profile.nameTerms(tool.name()), tool.ownTerms());
  }

  float wordMatch(List<String> name, TermBag terms) {
    int named = 0;
    int usual = 0;
    for (String term : name) {
      named += words.contains(term) ? 1 : 0;
      usual += usualName.contains(term) ? 1 : 0;
    }
    int shared = 0;
    for (long id : ids) {
      shared += terms.weightOf(id) >= 1 ? 1 : 0;
    }
    float plain = named / Math.max(1f, name.size());
    return shared < 2 && plain < 1
        ? 0
        : 0.4f * plain * plain
            + 0.2f * Math.min(1f, (float) usual / usualName.size())
            + 0.4f * Math.min(1, shared / ENOUGH_WORDS);
  }
}
