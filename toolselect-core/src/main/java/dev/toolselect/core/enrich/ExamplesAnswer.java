package dev.toolselect.core.enrich;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import dev.toolselect.core.enrich.Question.Wanted;
import dev.toolselect.core.syntax.ExamplesDocument.ExampleEntry;
import dev.toolselect.core.syntax.ExamplesDocument.ExampleEntry.Written;
import dev.toolselect.core.syntax.Fields;
import dev.toolselect.core.text.Excerpt;
import java.io.IOException;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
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

  static final String CUT_OFF = "the answer was cut off";

  /** Bounds the search for JSON in a runaway answer. */
  private static final int MAX_FALSE_STARTS = 1_000;

  /** The start of an object, or a tag with which a model opens or closes its thinking. */
  private static final Pattern LANDMARK =
      Pattern.compile(
          "\\{|(?i:</?(?:\\w{1,20}:)?(?:think|thinking|thought|reasoning)>)|\\[/?THINK]");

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

  /** Returns it in the form that {@link EntryMerge} takes. */
  ExampleEntry asEntry(Question question, List<String> accepted) {
    String tool = question.anew() ? question.fingerprint() : "";
    Written written = new Written(tool, List.of(), List.of(), Set.of());
    return new ExampleEntry("", queries, heldBack, accepted, generalPurpose, written);
  }

  /** Finds the answer among fences and prose, and passes over a reasoning model's drafts. */
  private static JsonNode lastObject(String text) throws UnusableException {
    char[] chars = text.toCharArray();
    JsonNode found = null;
    String nothing = text.isBlank() ? "the answer is empty" : "the answer holds no JSON object";
    String fault = nothing;
    boolean cutOff = false;
    int falseStarts = 0;
    Matcher next = LANDMARK.matcher(text);
    for (int at = 0; next.find(at); ) {
      String landmark = next.group();
      at = next.end();
      if (landmark.equals("{")) {
        try (JsonParser parser = JSON.createParser(chars, at - 1, chars.length - at + 1)) {
          JsonNode object = JSON.readTree(parser);
          at += Math.max(0, (int) parser.currentLocation().getCharOffset() - 1);
          if (object.has("queries")) {
            found = object;
          } else if (fault.equals(nothing)) {
            fault = "the answer has no \"queries\"";
          }
        } catch (IOException e) {
          cutOff |= String.valueOf(e.getMessage()).contains("end-of-input");
          fault = "the answer is not valid JSON";
          if (++falseStarts == MAX_FALSE_STARTS) {
            throw new UnusableException(fault);
          }
        }
      } else if (landmark.charAt(1) == '/') {
        // The model's chat template opened the thinking, so all up to here was a draft.
        found = null;
        fault = nothing;
        cutOff = false;
      } else {
        String end = landmark.charAt(0) + "/" + landmark.substring(1);
        at = text.indexOf(end, at);
        if (at < 0) {
          throw new UnusableException(CUT_OFF);
        }
        at += end.length();
      }
    }
    if (found == null || cutOff) {
      throw new UnusableException(cutOff ? CUT_OFF : fault);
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
