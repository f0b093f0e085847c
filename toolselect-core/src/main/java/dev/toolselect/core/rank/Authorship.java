package dev.toolselect.core.rank;

import dev.toolselect.core.text.Excerpt;
import dev.toolselect.core.text.Words;
import java.util.List;
import java.util.regex.Pattern;

/** Guesses from a block's form how likely it is that the user typed it. No sign is decisive. */
final class Authorship {
  private static final float ENCLOSED = 0.25f;
  private static final float REPEATED = 0.1f;

  /** Headings, time stamps, settings and data are not sentences. */
  private static final float NOT_PROSE = 0.15f;

  private static final float ABOUT_THE_USER = 0.25f;
  private static final float ASKS = 3;

  /** At this many characters a block counts half: people type less than programs add. */
  private static final float TYPICAL_LENGTH = 250;

  private static final int SAMPLE = 1_000;

  private static final Pattern THIRD_PERSON =
      Pattern.compile(
          "\\b(?:the|this) user\\b(?! (?:id|name|with|named))", Pattern.CASE_INSENSITIVE);
  private static final Pattern FIRST_PERSON = Pattern.compile("\\?|？|\\b(?:I|[Mm]y|me)\\b");
  private static final Pattern SETTING = Pattern.compile("\\W{0,4}[\\w .-]{1,30}\\W?[:=].{0,100}");

  /** The heading under which a summary lists what is still to be done. */
  private static final Pattern STILL_OPEN =
      Pattern.compile(
          "(?im)^[\\W\\d]{0,8}(?:\\w+ )?(?:remain(?:s|ing)|next steps?|to[ -]?do|pending|outstanding|in progress)(?: \\w+){0,2}\\W{0,4}$");

  private Authorship() {}

  /** Returns the odds that a block's heading gives it: the block before it, or its first line. */
  static float byHeading(String before, Blocks.Block block) {
    String first = Excerpt.start(block.text(), SAMPLE).lines().findFirst().orElse("");
    String heading =
        first.length() < block.text().length() && STILL_OPEN.matcher(first).matches()
            ? first
            : before;
    return !block.enclosed() && STILL_OPEN.matcher(heading).matches() ? ASKS : 1;
  }

  /** Returns the odds that a block's markup and voice give: 1 for a plain sentence, else less. */
  static float byForm(Blocks.Block block, boolean repeated) {
    String sample = Excerpt.ends(block.text(), SAMPLE);
    return (block.enclosed() ? ENCLOSED : 1)
        * (repeated ? REPEATED : 1)
        * (isProse(sample) ? 1 : NOT_PROSE)
        * (THIRD_PERSON.matcher(sample).find() ? ABOUT_THE_USER : 1);
  }

  /** Returns the odds that a text's length gives, and whether it asks for something. */
  static float byContent(String text) {
    float length = text.length() / TYPICAL_LENGTH;
    return (FIRST_PERSON.matcher(Excerpt.ends(text, SAMPLE)).find() ? ASKS : 1)
        / (1 + length * length);
  }

  private static boolean isProse(String text) {
    if ("#[{".indexOf(text.charAt(0)) >= 0 && (text.charAt(0) != '[' || text.endsWith("]"))) {
      return false;
    }
    List<String> lines = text.lines().toList();
    long settings = lines.stream().filter(Authorship::isSetting).count();
    return 2 * settings <= lines.size()
        && 2 * text.chars().filter(Character::isLetter).count() > text.length();
  }

  /** A label with a short value, as opposed to one that introduces a sentence. */
  private static boolean isSetting(String line) {
    return SETTING.matcher(line).matches()
        && !Words.hasFunctionWord(line.replaceFirst("^[^:=]*", ""));
  }
}
