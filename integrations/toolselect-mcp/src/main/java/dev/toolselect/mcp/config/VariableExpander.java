package dev.toolselect.mcp.config;

import static dev.toolselect.mcp.config.ConfigSection.quote;

import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Puts variables into one entry's texts. What is missing on this machine is collected and not
 * thrown, so that the rest of the entry is still checked for mistakes.
 */
final class VariableExpander {
  private static final int MAX_NESTING = 8;

  /** What may follow "${". Anything else, such as a shell's ${1} or ${x%y}, stays as it is. */
  private static final Pattern REFERENCE =
      Pattern.compile(
          "(?:(?<kind>[a-zA-Z]++):(?=\\w)(?<id>[\\w.()-]++)|(?<name>[a-zA-Z_]\\w*+|/))(?<end>}|:-)");

  private final ConfigSection entry;
  private final Variables variables;
  private final Set<String> reasons = new LinkedHashSet<>();

  private final boolean bareBraces;

  VariableExpander(ConfigSection entry, Variables variables) {
    this(entry, variables, false);
  }

  /** With {@code bareBraces}, a variable may also be written as OpenCode does, without the $. */
  VariableExpander(ConfigSection entry, Variables variables, boolean bareBraces) {
    this.bareBraces = bareBraces;
    this.entry = entry;
    this.variables = variables;
  }

  /** Returns a key's text with its variables' values, in which nothing is expanded again. */
  String expand(String key, String text) {
    if (text.indexOf('\0') >= 0) {
      throw entry.error(quote(key) + " holds a NUL character");
    }
    if (bareBraces && text.contains("{file:")) {
      markUnusable(quote(key) + " uses {file:...}, which is not read; use {env:...}");
    }
    return expand(key, bareBraces ? text.replaceAll("(?<!\\$)\\{env:", "\\${env:") : text, 0);
  }

  /** Notes why the entry cannot be used here. */
  void markUnusable(String reason) {
    reasons.add(reason);
  }

  boolean isUnusable() {
    return !reasons.isEmpty();
  }

  String reasons() {
    return String.join("; ", reasons);
  }

  private String expand(String key, String text, int depth) {
    if (depth > MAX_NESTING) {
      throw entry.error(quote(key) + " nests defaults more than " + MAX_NESTING + " deep");
    }
    StringBuilder out = new StringBuilder();
    Matcher reference = REFERENCE.matcher(text);
    int at = 0;
    while (at < text.length()) {
      if (text.startsWith("$${", at)) {
        out.append("${");
        at += 3;
      } else if (text.startsWith("${", at) && reference.region(at + 2, text.length()).lookingAt()) {
        String name = name(key, reference);
        Optional<String> value = variables.value(name);
        at = reference.end();
        if (reference.group("end").equals(":-")) {
          int end = closingBrace(key, text, at);
          if (value.orElse("").isEmpty()) {
            value = Optional.of(expand(key, text.substring(at, end), depth + 1));
          }
          at = end + 1;
        }
        out.append(checked(key, name, value));
      } else {
        out.append(text.charAt(at++));
      }
    }
    return out.toString();
  }

  /** Returns "" for a kind of variable that only an editor has. */
  private String name(String key, Matcher reference) {
    String kind = reference.group("kind");
    if (kind == null) {
      return reference.group("name");
    }
    return switch (kind) {
      case "env" -> reference.group("id");
      case "input" -> Variables.ofInput(reference.group("id"));
      default -> {
        markUnusable(quote(key) + " uses ${" + kind + ":...}, which only an editor can resolve");
        yield "";
      }
    };
  }

  private String checked(String key, String name, Optional<String> value) {
    String needs = quote(key) + " needs the variable " + name;
    if (value.isEmpty() && !name.isEmpty()) {
      markUnusable(needs + ", which is not set");
    } else if (value.orElse("").indexOf(Variables.GARBLED) >= 0) {
      markUnusable(needs + ", whose value this locale cannot read; use UTF-8");
    }
    return value.orElse("");
  }

  private int closingBrace(String key, String text, int from) {
    int open = 1;
    for (int at = from; at < text.length(); at++) {
      if (text.charAt(at) == '{') {
        open++;
      } else if (text.charAt(at) == '}' && --open == 0) {
        return at;
      }
    }
    throw entry.error(quote(key) + " has a ${ that is not closed; write $${ for a literal one");
  }
}
