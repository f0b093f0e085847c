package dev.toolselect.mcp;

import dev.toolselect.core.text.Ban;
import dev.toolselect.core.text.NamePattern;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Predicate;

/**
 * The names of one tool that a shaping's patterns are tried on.
 *
 * @param exact for the patterns that allow or change a tool
 * @param all for those that forbid, which also see the names that earlier shapings gave
 */
record KnownNames(String server, Set<String> exact, Set<String> all) {
  /** With {@code own}, the server's prefix is stripped from the names. */
  static KnownNames of(String server, Set<String> aliases, boolean own) {
    if (!own) {
      return new KnownNames(server, aliases, aliases);
    }
    String written = server + "__";
    String legal = ToolNaming.prefix(server);
    Set<String> exact = new HashSet<>();
    Set<String> all = new HashSet<>();
    for (String alias : aliases) {
      if (alias.startsWith(written)) {
        exact.add(alias.substring(written.length()));
      } else {
        all.add(alias.startsWith(legal) ? alias.substring(legal.length()) : alias);
      }
    }
    all.addAll(exact);
    return new KnownNames(server, exact, all);
  }

  static Predicate<KnownNames> matching(String pattern) {
    Predicate<String> glob = new NamePattern(pattern)::matches;
    return names -> names.exact.stream().anyMatch(glob);
  }

  static Predicate<KnownNames> bannedBy(List<String> patterns) {
    BiPredicate<String, String> ban = new Ban(patterns)::covers;
    return names -> names.all.stream().anyMatch(name -> ban.test(names.server, name));
  }

  KnownNames with(String name) {
    KnownNames more = new KnownNames(server, new HashSet<>(exact), new HashSet<>(all));
    more.exact.add(name);
    more.all.add(name);
    return more;
  }
}
