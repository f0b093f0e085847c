package dev.toolselect.core.index;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.text.Excerpt;
import dev.toolselect.core.text.TermBag;
import dev.toolselect.core.text.Words;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;

/**
 * A tool's part in chains of calls: the things whose ids it needs, and those that it can find.
 * Things are named by their term ids.
 *
 * @param needs the things whose id is a required argument: "movie" for {@code movie_id}
 * @param returns the things whose id is in the result of a tool that reads
 */
record IdFlow(Lookup lookup, Set<Long> needs, Set<Long> returns) {

  /** What the verb in a tool's name says about its use for finding things. */
  enum Lookup {
    SEARCHES,
    LISTS,
    /** Requires nothing, and returns the thing at hand, such as the user who is signed in. */
    GETS_CURRENT,
    NONE
  }

  private static final IdFlow NONE = new IdFlow(Lookup.NONE, Set.of(), Set.of());
  private static final Set<String> IDS =
      terms("id ids uuid guid uri uris identifier key code token arn slug handle sha");
  private static final Set<String> SEARCHING = terms("search find lookup resolve");
  private static final Set<String> LISTING = terms("list query browse");
  private static final Set<String> GETTING = terms("get fetch");
  private static final Set<String> CURRENT = terms("current authenticated");
  private static final Set<String> LATITUDE = terms("latitude lat");

  /** Coordinates are a place's id: users say its name, and some other tool has to find them. */
  static final long PLACE = TermBag.id("<place>");

  private static final int MAX_NAME = 200;

  /** The start of an argument's description says what it identifies. */
  private static final int DESCRIPTION_START = 100;

  /** Returns whether the tool may supply another with an id. */
  boolean supplies() {
    return lookup != Lookup.NONE || !returns.isEmpty();
  }

  static IdFlow of(ToolDefinition tool, List<Schema.Field> inputs) {
    Set<String> name = new HashSet<>(nameTerms(tool.name()));
    Lookup lookup = lookup(name, inputs);
    // A category that starts the name is a service's, as in "the Spotify ID", and not a thing.
    List<String> category = nameTerms(tool.category());
    List<String> brand =
        !category.isEmpty() && nameTerms(tool.name()).indexOf(category.get(0)) == 0
            ? category
            : List.of();
    Set<Long> needs = new TreeSet<>();
    boolean takesPlace = false;
    for (Schema.Field field : inputs) {
      boolean place = isLatitude(field.name());
      takesPlace |= place;
      if (field.required()) {
        needs.addAll(place ? List.of(PLACE) : identified(field, name, brand));
      }
    }
    Set<Long> returns = new TreeSet<>();
    if (lookup == Lookup.GETS_CURRENT) {
      nameTerms(tool.name()).stream()
          .dropWhile(word -> !CURRENT.contains(word))
          .forEach(thing -> returns.add(TermBag.id(thing)));
    }
    if (!takesPlace && (speaksOfPlace(tool.description()) || speaksOfPlace(tool.outputSchema()))) {
      returns.add(PLACE);
    }
    if (lookup != Lookup.NONE || has(name, GETTING)) {
      for (Schema.Field field : Schema.fields(tool.outputSchema()).orElse(List.of())) {
        returns.addAll(identified(field, name, brand));
      }
    }
    return lookup == Lookup.NONE && needs.isEmpty() && returns.isEmpty()
        ? NONE
        : new IdFlow(lookup, Set.copyOf(needs), Set.copyOf(returns));
  }

  private static Lookup lookup(Set<String> name, List<Schema.Field> inputs) {
    if (has(name, SEARCHING)) {
      return Lookup.SEARCHES;
    }
    if (has(name, LISTING)) {
      return Lookup.LISTS;
    }
    return has(name, GETTING)
            && has(name, CURRENT)
            && inputs.stream().noneMatch(Schema.Field::required)
        ? Lookup.GETS_CURRENT
        : Lookup.NONE;
  }

  private static boolean isLatitude(String argument) {
    return argument.toLowerCase(Locale.ROOT).contains("lat")
        && nameTerms(argument).stream().anyMatch(LATITUDE::contains);
  }

  private static boolean speaksOfPlace(String text) {
    return text.contains("latitude") || text.contains("Latitude");
  }

  /** For a bare "id", the things are the words that its description shares with the tool's name. */
  private static List<Long> identified(Schema.Field field, Set<String> name, List<String> brand) {
    List<String> words = nameTerms(field.name());
    if (words.isEmpty() || !IDS.contains(words.get(words.size() - 1))) {
      return List.of();
    }
    if (words.size() > 1) {
      return List.of(TermBag.id(words.get(words.size() - 2)));
    }
    Set<String> things =
        new HashSet<>(terms(Excerpt.start(field.description(), DESCRIPTION_START)));
    things.retainAll(name);
    things.removeAll(IDS);
    things.removeAll(GETTING);
    brand.forEach(things::remove);
    return things.stream().map(TermBag::id).toList();
  }

  private static List<String> nameTerms(String name) {
    List<String> terms = new ArrayList<>();
    Words.ofName(Excerpt.start(name, MAX_NAME)).forEach(word -> terms.addAll(Words.terms(word)));
    return terms;
  }

  private static boolean has(Set<String> name, Set<String> verbs) {
    return verbs.stream().anyMatch(name::contains);
  }

  private static Set<String> terms(String words) {
    return Set.copyOf(Words.terms(words));
  }
}
