package dev.toolselect.core.delivery;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What a model allows, from the providers' documents. A version that they do not name is taken to
 * bind, since leaving a request alone is always safe.
 *
 * @param bindsTools whether a changed tool list makes it reject or lose its earlier thinking
 * @param addsTools whether it takes tools after the history
 * @param defersTools whether it may be a Claude model that takes deferred tools
 */
public record ModelRules(
    Family family, boolean bindsTools, boolean addsTools, boolean defersTools) {
  /** Whose model it is. {@code UNNAMED} stands for a request that does not say. */
  public enum Family {
    CLAUDE,
    GPT,
    OTHER,
    UNNAMED
  }

  /** A minor version has one or two digits, unlike the date that may follow a major one. */
  private static final String VERSION = "(\\d{1,2})(?:[-.](\\d{1,2}))?(?!\\d)";

  private static final Pattern CLAUDE = Pattern.compile("claude-(?:([a-z]+)-)?v?" + VERSION);

  /** Hosts write 4.1 as "4-1" or "41" too. In "gpt-4-32k", 32 is no version. */
  private static final Pattern GPT =
      Pattern.compile("gpt-([12]\\d|\\d)(?:[-.]?(\\d{1,2})(?![\\dk]))?");

  /** Bedrock's resources that stand for a model, and do not say which. */
  private static final Pattern OPAQUE =
      Pattern.compile(":(?:application-inference-profile|provisioned-model|prompt|prompt-router)/");

  /** Reads a name, also with a host's prefix or a date. */
  public static ModelRules of(String model) {
    String name = model.toLowerCase(Locale.ROOT);
    if (name.contains("claude")) {
      Matcher claude = CLAUDE.matcher(name);
      return claude.find()
          ? claude(String.valueOf(claude.group(1)), version(claude, 2))
          : new ModelRules(Family.CLAUDE, true, false, true);
    }
    if (name.contains("gpt-") && !name.contains("gpt-oss")) {
      Matcher gpt = GPT.matcher(name);
      return gpt.find()
          ? new ModelRules(Family.GPT, version(gpt, 1) >= 602, version(gpt, 1) >= 504, false)
          : new ModelRules(Family.GPT, true, false, false);
    }
    boolean unnamed = name.isBlank() || OPAQUE.matcher(name).find();
    return new ModelRules(unnamed ? Family.UNNAMED : Family.OTHER, false, unnamed, true);
  }

  /**
   * Returns whether a conversation's list must not change.
   *
   * @param signedThinking whether its history has any, which counts if the name says nothing
   */
  public boolean binds(boolean signedThinking) {
    return bindsTools || (isUnknown() && signedThinking);
  }

  /** Returns whether the name leaves open that it is an alias of a model that binds. */
  public boolean isUnknown() {
    return family == Family.OTHER || family == Family.UNNAMED;
  }

  private static ModelRules claude(String line, int version) {
    int addsFrom =
        switch (line) {
          case "fable", "mythos" -> 500;
          case "opus" -> 408;
          case "sonnet", "haiku" -> 505;
          default -> Integer.MAX_VALUE;
        };
    boolean binds = version > 500 || (version == 500 && addsFrom == Integer.MAX_VALUE);
    return new ModelRules(Family.CLAUDE, binds, version >= addsFrom, version >= 405);
  }

  /** Returns 5.4 as 504. */
  private static int version(Matcher name, int group) {
    String minor = name.group(group + 1);
    return 100 * Integer.parseInt(name.group(group))
        + (minor == null ? 0 : Integer.parseInt(minor));
  }
}
