package dev.toolselect.core.rank;

import dev.toolselect.core.text.Excerpt;
import dev.toolselect.core.text.Words;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.StringJoiner;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * What a user said in one turn, with the likeliest of their own words apart from the rest.
 *
 * <p>A message is split at paired tags, code fences, blank lines, headings and long lines. Messages
 * that the model has not answered are read together. The part that looks most like the user's is
 * ranked first: short prose that is outside tags, asks for something, and did not occur in an
 * earlier turn. Up to three other parts get places in proportion to their odds, so a wrong guess
 * costs places and not the tool.
 *
 * @param words the text to rank first
 * @param others further texts that may be the user's, likeliest first
 * @param doubt from 0 to 1, how much even {@code words} look like a client's
 */
record UserMessage(String words, List<Part> others, float doubt) {
  /** Each part costs an embedding, so any beyond this many are joined to the last one. */
  private static final int MAX_OTHERS = 3;

  /** Less likely blocks would get no place among the tools. */
  private static final float LEAST_SHARE = 0.02f;

  /** At these odds and above, the best block is taken for the user's. */
  private static final float CREDIBLE = 0.05f;

  /** What a message counts beside the next one, if the model has not answered it. */
  private static final float UNANSWERED = 0.5f;

  /** The weight of a sentence that forbids something. Not 0: it may say how to use a tool. */
  private static final float FORBIDDEN = 0.25f;

  private static final List<String> NEGATIVES = List.of("do not", "don't", "don’t", "never");

  /** A sentence that opens with a negative order, up to its end or to a turn such as "just". */
  private static final Pattern BAN =
      Pattern.compile(
          "(?i)(?:^|(?<=[.!?;\\n]))\\s?(?:please )?(?:do not|don['’]t|never) (?!forget|hesitate|mind)"
              + "(?:(?![.!?;]\\s|\\n|\\b(?:just|but|instead|only|simply|rather|I)\\b).){1,300}+[.!?;]?");

  /** A text, and from 0 to 1 its odds beside those of the likeliest. */
  record Part(String text, float share) {}

  /**
   * Reads messages that the model has not answered one by one.
   *
   * @param messages each one's blocks, oldest first
   * @param seen the {@link #outline}s of earlier turns' blocks; these are added
   */
  static UserMessage of(List<List<Blocks.Block>> messages, Set<String> seen) {
    List<Blocks.Block> last = messages.get(messages.size() - 1);
    if (messages.size() == 1 && last.size() == 1 && !last.get(0).enclosed()) {
      return new UserMessage(Excerpt.ofQuery(last.get(0).text()), List.of(), 0).withBansApart();
    }
    List<Part> all = new ArrayList<>();
    for (int m = messages.size() - 1; m >= 0; m--) {
      weigh(messages.get(m), (float) Math.pow(UNANSWERED, messages.size() - 1 - m), seen, all);
    }
    messages.forEach(blocks -> blocks.forEach(block -> seen.add(outline(block))));
    all.sort(Comparator.comparing(Part::share).reversed());
    Part best = all.get(0);
    List<Part> others = new ArrayList<>();
    for (Part part : all.subList(1, all.size())) {
      float share = part.share() / best.share();
      if (share >= LEAST_SHARE && others.size() < MAX_OTHERS) {
        others.add(new Part(part.text(), share));
      } else if (share >= LEAST_SHARE
          && others.get(MAX_OTHERS - 1).text().length() < Excerpt.MAX_QUERY) {
        Part rest = others.remove(MAX_OTHERS - 1);
        others.add(new Part(Excerpt.ofQuery(rest.text() + "\n" + part.text()), rest.share()));
      }
    }
    return new UserMessage(best.text(), others, Math.max(0, 1 - best.share() / CREDIBLE))
        .withBansApart();
  }

  /** Moves what the user forbids to the other parts, if the message asks for anything else. */
  private UserMessage withBansApart() {
    // Looking for the words first spares most messages the slower pattern.
    String lower = words.toLowerCase(Locale.ROOT);
    Matcher ban = BAN.matcher(words);
    if (NEGATIVES.stream().noneMatch(lower::contains) || !ban.find()) {
      return this;
    }
    String rest = Excerpt.strip(ban.replaceAll(" "));
    if (Words.countContent(rest, 1) == 0) {
      return this;
    }
    List<Part> parts = new ArrayList<>(others);
    String bans = ban.reset().results().map(MatchResult::group).collect(Collectors.joining(" "));
    parts.add(new Part(Excerpt.strip(bans), FORBIDDEN));
    return new UserMessage(rest, parts, doubt);
  }

  /** Adds a message's parts with their odds. Short neighbours of one form are one part. */
  private static void weigh(
      List<Blocks.Block> blocks, float age, Set<String> seen, List<Part> parts) {
    List<Float> forms = new ArrayList<>();
    String before = "";
    for (Blocks.Block block : blocks) {
      forms.add(
          Authorship.byForm(block, seen.contains(outline(block)))
              * Authorship.byHeading(before, block));
      before = block.text();
    }
    StringJoiner text = new StringJoiner("\n");
    for (int i = 0; i < blocks.size(); i++) {
      text.add(blocks.get(i).text());
      boolean goesOn =
          i + 1 < blocks.size()
              && forms.get(i).equals(forms.get(i + 1))
              && blocks.get(i).stretch() == blocks.get(i + 1).stretch()
              && !isLong(blocks.get(i))
              && !isLong(blocks.get(i + 1));
      if (!goesOn) {
        // The bonus for asking is capped in an earlier message, so that it comes first only if the
        // later one looks like a client's text.
        float content = Authorship.byContent(text.toString());
        float odds = age * forms.get(i) * (age < 1 ? Math.min(1, content) : content);
        parts.add(new Part(Excerpt.ofQuery(text.toString()), odds));
        text = new StringJoiner("\n");
      }
    }
  }

  private static boolean isLong(Blocks.Block block) {
    return block.text().length() >= Blocks.LONG_LINE;
  }

  /** Returns a block without its digits, so that a time stamp or a count repeats too. */
  private static String outline(Blocks.Block block) {
    StringBuilder outline = new StringBuilder();
    Excerpt.start(block.text(), 200)
        .chars()
        .filter(c -> !Character.isDigit(c))
        .forEach(c -> outline.append((char) c));
    return outline.toString();
  }
}
