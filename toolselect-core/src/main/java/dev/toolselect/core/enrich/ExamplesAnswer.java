package dev.toolselect.core.enrich;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import dev.toolselect.core.enrich.Question.Wanted;
import dev.toolselect.core.syntax.Fields;
import dev.toolselect.core.text.Excerpt;
import java.io.IOException;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/**
 * What a model said about the one tool that it was asked about. The rest of its text is dropped.
 */
record ExamplesAnswer(
    Map<String, List<String>> queries,
    Map<String, List<String>> heldBack,
    List<String> prerequisites,
    boolean generalPurpose) {

  /** An answer cannot be used. The message quotes none of it. */
  static final class UnusableException extends Exception {
    private static final long serialVersionUID = 1L;

    UnusableException(String fault) {
      super(fault);
    }
  }

  /** Twice what the prompt allows. */
  static final int MAX_QUERY = 300;

  /** Bounds the search for JSON in a runaway answer. What is asked for comes after any thinking. */
  private static final int MAX_ANSWER = 200_000;

  private static final int MAX_FALSE_STARTS = 200;

  private static final ObjectMapper JSON =
      JsonMapper.builder()
          .enable(JsonReadFeature.ALLOW_TRAILING_COMMA, JsonReadFeature.ALLOW_JAVA_COMMENTS)
          .enable(JsonReadFeature.ALLOW_UNESCAPED_CONTROL_CHARS)
          .build();

  /** Spaces, controls, half characters, and marks that would reorder a line for its reviewer. */
  private static final Pattern GAPS =
      Pattern.compile(
          "[\\p{Z}\\p{Cc}\\p{Cs}\\x{202A}-\\x{202E}\\x{2066}-\\x{2069}\\x{E0000}-\\x{E007F}]+");

  static ExamplesAnswer parse(String text, Question question) throws UnusableException {
    JsonNode answer = lastObject(text);
    Map<String, List<String>> queries = new LinkedHashMap<>();
    Map<String, List<String>> heldBack = new LinkedHashMap<>();
    for (Wanted wanted : question.wanted()) {
      List<String> all =
          texts(inLanguage(answer.path("queries"), wanted, question.wanted().size() == 1))
              .map(query -> Excerpt.strip(GAPS.matcher(query).replaceAll(" ")))
              .filter(query -> query.length() <= MAX_QUERY)
              .filter(query -> query.codePoints().anyMatch(Character::isLetter))
              .distinct()
              .limit(wanted.total())
              .toList();
      if (all.size() <= (wanted.queries() > 0 ? wanted.heldBack() : 0)) {
        throw new UnusableException("the answer has too few messages in " + wanted.languageName());
      }
      // By hash, since a model puts the plain messages first and the implied steps last.
      List<String> held =
          all.stream()
              .sorted(Comparator.comparing(query -> Fingerprints.ofLine("", query)))
              .limit(wanted.heldBack())
              .toList();
      if (wanted.heldBack() > 0) {
        heldBack.put(wanted.language(), held);
      }
      if (wanted.queries() > 0) {
        queries.put(wanted.language(), all.stream().filter(q -> !held.contains(q)).toList());
      }
    }
    if (!question.anew()) {
      return new ExamplesAnswer(queries, heldBack, List.of(), false);
    }
    List<String> prerequisites =
        texts(answer.path("prerequisites")).map(String::strip).distinct().toList();
    return new ExamplesAnswer(
        queries, heldBack, prerequisites, answer.path("generalPurpose").asBoolean());
  }

  ExamplesAnswer withPrerequisites(List<String> names) {
    return new ExamplesAnswer(queries, heldBack, names, generalPurpose);
  }

  /** Finds the answer among fences, prose and a reasoning model's drafts. */
  private static JsonNode lastObject(String whole) throws UnusableException {
    String text = Excerpt.end(whole, MAX_ANSWER);
    char[] chars = text.toCharArray();
    JsonNode found = null;
    String fault = text.isBlank() ? "the answer is empty" : "the answer holds no JSON object";
    int falseStarts = 0;
    int at = text.indexOf('{', Math.max(0, text.indexOf("</think>")));
    while (at >= 0 && falseStarts < MAX_FALSE_STARTS) {
      int length = 1;
      try (JsonParser parser = JSON.createParser(chars, at, chars.length - at)) {
        JsonNode object = JSON.readTree(parser);
        length = (int) parser.currentLocation().getCharOffset();
        if (object.has("queries")) {
          found = object;
        } else if (falseStarts == 0) {
          fault = "the answer has no \"queries\"";
        }
      } catch (IOException e) {
        if (String.valueOf(e.getMessage()).contains("end-of-input")) {
          throw new UnusableException("the answer was cut off");
        }
        fault = "the answer is not valid JSON";
        falseStarts++;
      }
      at = text.indexOf('{', at + Math.max(1, length));
    }
    if (found == null) {
      throw new UnusableException(fault);
    }
    return found;
  }

  private static JsonNode inLanguage(JsonNode queries, Wanted wanted, boolean isOnly) {
    if (queries.isArray() && isOnly) {
      return queries;
    }
    for (Map.Entry<String, JsonNode> language : queries.properties()) {
      String key = language.getKey().replace('_', '-');
      if (key.equalsIgnoreCase(wanted.language()) || key.equalsIgnoreCase(wanted.languageName())) {
        return language.getValue();
      }
    }
    return JSON.missingNode();
  }

  private static Stream<String> texts(JsonNode list) {
    return StreamSupport.stream(Fields.items(list).spliterator(), false)
        .filter(JsonNode::isTextual)
        .map(JsonNode::asText)
        .filter(text -> !text.isBlank());
  }
}
