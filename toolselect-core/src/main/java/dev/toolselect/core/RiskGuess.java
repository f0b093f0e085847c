package dev.toolselect.core;

import dev.toolselect.core.text.Excerpt;
import dev.toolselect.core.text.Words;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Guesses a tool's risk from the English verbs in its name and its description. */
final class RiskGuess {
  private static final int LONGEST_SENTENCE = 200;

  private static final Set<String> DESTROYS =
      verbs(
          "delete remove drop destroy purge truncate erase wipe terminate kill revoke cancel reset"
              + " clear overwrite uninstall discard prune void rm rmdir del unlink flush");
  private static final Set<String> WRITES =
      verbs(
          "create add modify write insert put send execute exec rename submit apply save replace"
              + " assign approve publish enable disable make upsert restore append subscribe"
              + " unsubscribe unregister connect disconnect attach detach activate"
              + " deactivate accept reject ensure unlock increment decrement");

  /** The writing verbs that are nouns as well, as "run" is in "get_test_run". */
  private static final Set<String> WRITES_OR_NOUNS =
      verbs(
          "update set edit patch run move upload merge push start stop mark close deploy install"
              + " restart transfer pay change sync register");

  /** These write only where nothing but a verb can stand, since "get_post" is far more common. */
  private static final Set<String> MOSTLY_NOUNS =
      verbs(
          "post order commit book comment reply schedule record share archive import copy fork tag"
              + " label lock invite grant buy sell purchase reserve refund complete upgrade store");

  private static final Set<String> READS =
      verbs(
          "get list search find read fetch query describe show view lookup look check count"
              + " retrieve inspect browse preview calculate estimate compare");

  /** The reading verbs that are not nouns as well, as "list" is in "shopping_list_add". */
  private static final Set<String> ONLY_READ =
      verbs("get find read fetch describe retrieve inspect");

  private static final Set<String> CONJUNCTIONS = Set.of("and", "or", "then");
  private static final Set<String> OBJECT_STARTS = Set.of("it", "them", "a", "an", "the");

  private RiskGuess() {}

  static Risk of(String name, String description) {
    List<String> all = Words.ofName(name);
    if (all.stream().anyMatch(DESTROYS::contains)) {
      return Risk.DESTRUCTIVE;
    }
    // A server that is called "search" does not make its tools readers.
    List<String> own = Words.ofName(name.substring(name.lastIndexOf("__") + 1));
    List<String> server = all.subList(0, all.size() - own.size());
    List<String> sentence =
        Words.ofName(Excerpt.start(description.strip(), LONGEST_SENTENCE).split("\\.\\s", 2)[0]);
    boolean plainVerb = own.stream().anyMatch(ONLY_READ::contains);
    if (!plainVerb && isFormOf(DESTROYS, at(sentence, 0))) {
      return Risk.DESTRUCTIVE;
    }
    boolean saysItReads = onlyReads(sentence);
    if (server.stream().anyMatch(word -> WRITES.contains(word) || WRITES_OR_NOUNS.contains(word))
        || IntStream.range(0, own.size()).anyMatch(i -> writes(own, i, saysItReads))) {
      return Risk.WRITE;
    }
    boolean mayRead = own.stream().anyMatch(READS::contains) && !isWritingVerb(sentence, 0);
    return plainVerb || mayRead || saysItReads ? Risk.READ_ONLY : Risk.WRITE;
  }

  /** Returns whether a word of a name writes, or may. */
  private static boolean writes(List<String> name, int i, boolean saysItReads) {
    String word = name.get(i);
    if (WRITES.contains(word) || joinsAnotherVerb(name, i)) {
      return true;
    }
    if (!WRITES_OR_NOUNS.contains(word) && !checksInOrOut(name, i)) {
      return false;
    }
    // It is a noun only as what is read: "get_merge_request", "list_merge_requests".
    List<String> before = name.subList(0, i);
    boolean got = before.contains("get") && !(word.equals("set") && at(name, i - 1).equals("get"));
    boolean listed = name.get(0).equals("list") && name.get(name.size() - 1).endsWith("s");
    return !(got || listed || (saysItReads && before.stream().anyMatch(READS::contains)));
  }

  private static boolean onlyReads(List<String> sentence) {
    return isFormOf(READS, at(sentence, 0))
        && !checksInOrOut(sentence, 0)
        && IntStream.range(2, sentence.size()).noneMatch(i -> isSecondVerb(sentence, i));
  }

  /** Finds "finds a flight and books it", but not "compares branches or commits". */
  private static boolean isSecondVerb(List<String> sentence, int i) {
    boolean noun =
        i > 2
            && isFormOf(MOSTLY_NOUNS, sentence.get(i))
            && !OBJECT_STARTS.contains(at(sentence, i + 1));
    return CONJUNCTIONS.contains(sentence.get(i - 1)) && isWritingVerb(sentence, i) && !noun;
  }

  /** Finds "find_flight_and_book", and any verb that is paired with a reading one. */
  private static boolean joinsAnotherVerb(List<String> name, int i) {
    if (!CONJUNCTIONS.contains(name.get(i))) {
      return false;
    }
    String next = at(name, i + 1);
    return READS.contains(next)
        ? name.subList(0, i).stream().noneMatch(READS::contains)
        : READS.contains(at(name, i - 1))
            || WRITES_OR_NOUNS.contains(next)
            || MOSTLY_NOUNS.contains(next)
            || checksInOrOut(name, i + 1);
  }

  /** Judges a word at a place in a sentence where a verb is expected. */
  private static boolean isWritingVerb(List<String> sentence, int i) {
    return checksInOrOut(sentence, i)
        || Stream.of(DESTROYS, WRITES, WRITES_OR_NOUNS, MOSTLY_NOUNS)
            .anyMatch(verbs -> isFormOf(verbs, at(sentence, i)));
  }

  private static boolean checksInOrOut(List<String> words, int i) {
    return isFormOf(Set.of("check"), at(words, i))
        && Set.of("in", "out", "off").contains(at(words, i + 1));
  }

  /** Takes "apply" for "applies" too. */
  private static boolean isFormOf(Set<String> verbs, String word) {
    int end = word.length();
    return verbs.contains(word)
        || (word.endsWith("s") && verbs.contains(word.substring(0, end - 1)))
        || (word.endsWith("es") && verbs.contains(word.substring(0, end - 2)))
        || (word.endsWith("ies") && verbs.contains(word.substring(0, end - 3) + "y"));
  }

  private static String at(List<String> words, int i) {
    return i >= 0 && i < words.size() ? words.get(i) : "";
  }

  private static Set<String> verbs(String words) {
    return Set.of(words.split(" "));
  }
}
