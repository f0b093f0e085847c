package dev.toolselect.core.rank;

import dev.toolselect.core.text.Excerpt;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Splits a user's message into what may have different authors. Clients put their own text in tags,
 * in paragraphs or on long lines, before, after or around what the user typed.
 */
final class Blocks {
  /** Of a longer message, the start and the end are read. */
  private static final int MAX_MESSAGE = 64_000;

  /** A line of this length is a paragraph, whatever stands beside it. */
  static final int LONG_LINE = 240;

  /** Markup within a sentence is shorter than this. */
  private static final int LONG_ELEMENT = 80;

  private static final Pattern TAG =
      Pattern.compile("<(/?)([A-Za-z][\\w:.-]{0,60}+)(?:\\s[^<>]{0,300}+)?>");

  /**
   * A paragraph.
   *
   * @param enclosed whether it is within tags or a code fence
   * @param stretch the same for paragraphs with no tag or rule between them
   */
  record Block(String text, boolean enclosed, int stretch) {}

  private final List<Block> blocks = new ArrayList<>();

  private int stretch;

  private Blocks() {}

  /** Returns the blocks in order, none blank. */
  static List<Block> of(String message) {
    String text = Excerpt.ends(Excerpt.strip(message), MAX_MESSAGE);
    Blocks found = new Blocks();
    int depth = 0;
    int at = 0;
    for (MatchResult tag : text.indexOf('<') < 0 ? List.<MatchResult>of() : pairedTags(text)) {
      found.addParagraphs(text.substring(at, tag.start()), depth > 0);
      depth += tag.group(1).isEmpty() ? 1 : -1;
      at = tag.end();
    }
    found.addParagraphs(text.substring(at), false);
    return found.blocks.isEmpty() && !text.isEmpty()
        ? List.of(new Block(text, false, 0))
        : found.blocks;
  }

  /** Returns the tags that have a partner, and that begin a line or enclose much. */
  private static List<MatchResult> pairedTags(String text) {
    List<MatchResult> paired = new ArrayList<>();
    Map<String, MatchResult> open = new HashMap<>();
    for (Matcher tag = TAG.matcher(text); tag.find(); ) {
      MatchResult start = tag.group(1).isEmpty() ? null : open.remove(tag.group(2));
      if (tag.group(1).isEmpty()) {
        open.put(tag.group(2), tag.toMatchResult());
      } else if (start != null
          && (beginsLine(text, start.start()) || tag.start() - start.end() >= LONG_ELEMENT)) {
        paired.addAll(List.of(start, tag.toMatchResult()));
      }
    }
    paired.sort(Comparator.comparingInt(MatchResult::start));
    return paired;
  }

  private static boolean beginsLine(String text, int at) {
    int before = at - 1;
    while (before >= 0 && text.charAt(before) == ' ') {
      before--;
    }
    return before < 0 || "\n>".indexOf(text.charAt(before)) >= 0;
  }

  private void addParagraphs(String text, boolean enclosed) {
    boolean fenced = false;
    stretch++;
    int start = 0;
    for (int line = 0, end; line < text.length(); line = end + 1) {
      end = text.indexOf('\n', line) < 0 ? text.length() : text.indexOf('\n', line);
      boolean fence =
          text.startsWith("```", line) && !text.substring(line + 3, end).contains("```");
      if (fence || (!fenced && standsAlone(text.substring(line, end).strip()))) {
        add(text.substring(start, line), enclosed || fenced);
        add(fence ? "" : text.substring(line, end), enclosed);
        fenced ^= fence;
        start = end;
      }
    }
    add(text.substring(start), enclosed || fenced);
  }

  /** A blank line, a long one, one in brackets, a heading or a rule ends a paragraph. */
  private static boolean standsAlone(String line) {
    return line.isEmpty()
        || line.length() >= LONG_LINE
        || (line.startsWith("[") && line.endsWith("]"))
        || line.startsWith("#")
        || line.startsWith("---");
  }

  private void add(String text, boolean enclosed) {
    String stripped = Excerpt.strip(text);
    if (stripped.codePoints().anyMatch(Character::isLetterOrDigit)) {
      blocks.add(new Block(stripped, enclosed, stretch));
    } else if (!stripped.isEmpty()) {
      stretch++;
    }
  }
}
