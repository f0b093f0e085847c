package dev.toolselect.core.text;

/**
 * A pattern over a whole name, where {@code *} stands for any run of characters and {@code ?} for
 * one. All else is literal and case-sensitive. Matching never takes more than the product of the
 * two lengths, which a regular expression would not promise.
 */
public record NamePattern(String pattern) {

  public NamePattern {
    if (pattern.isBlank()) {
      throw new IllegalArgumentException(
          "a name pattern must not be blank, but is \"" + pattern + "\"; \"*\" matches every name");
    }
  }

  public boolean matches(String name) {
    int inName = 0;
    int inPattern = 0;
    int afterStar = -1;
    int starEnd = 0;
    while (inName < name.length()) {
      int wanted = inPattern < pattern.length() ? pattern.charAt(inPattern) : -1;
      if (wanted == '*') {
        afterStar = ++inPattern;
        starEnd = inName;
      } else if (wanted == '?' || wanted == name.charAt(inName)) {
        inPattern++;
        inName += wanted == '?' ? Character.charCount(name.codePointAt(inName)) : 1;
      } else if (afterStar >= 0) {
        starEnd += Character.charCount(name.codePointAt(starEnd));
        inName = starEnd;
        inPattern = afterStar;
      } else {
        return false;
      }
    }
    while (inPattern < pattern.length() && pattern.charAt(inPattern) == '*') {
      inPattern++;
    }
    return inPattern == pattern.length();
  }
}
