package dev.toolselect.testfixtures;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.format.LabelledQuery;
import dev.toolselect.core.format.QueryReader;
import dev.toolselect.core.format.ToolReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The tools of an invented ticketing business, with questions to try a selector on. Everything
 * returned is immutable, and in the same order on every run.
 *
 * <p>The categories are orders, refunds, payments, customers, events, tickets, campaigns and
 * contests. The data is also in the jar, as {@code ticketing-tools.json} and {@code
 * ticketing-questions.jsonl} under {@code dev/toolselect/testfixtures/}, in the formats that the
 * readers take.
 */
public final class TicketingCatalog {
  private static final List<ToolDefinition> TOOLS =
      load("ticketing-tools.json", ToolReader.create()::read);
  private static final List<LabelledQuery> QUESTIONS =
      load("ticketing-questions.jsonl", QueryReader.create()::read);

  private TicketingCatalog() {}

  /**
   * Returns 40 tools with input schemas and model-written example queries, in the categories
   * orders, refunds, payments, customers, events, tickets, campaigns and contests. Some have hints
   * or declared prerequisites.
   */
  public static List<ToolDefinition> tools() {
    return TOOLS;
  }

  /** Returns, for a category, the categories that a match in it should bring along. */
  public static Map<String, List<String>> expansionRules() {
    Map<String, List<String>> rules = new LinkedHashMap<>();
    rules.put("orders", List.of("refunds", "customers"));
    rules.put("refunds", List.of("orders", "payments"));
    rules.put("events", List.of("tickets"));
    return Collections.unmodifiableMap(rules);
  }

  /**
   * Returns questions in the words of customers and staff, each with the tools that it needs. They
   * are model-written and model-labelled.
   */
  public static List<LabelledQuery> questions() {
    return QUESTIONS;
  }

  private static <T> List<T> load(String resource, Format<T> format) {
    try (InputStream input = TicketingCatalog.class.getResourceAsStream(resource)) {
      if (input == null) {
        throw new IllegalStateException(resource + " is missing from the fixtures' jar");
      }
      return List.copyOf(format.read(input));
    } catch (IOException e) {
      throw new UncheckedIOException("cannot read " + resource, e);
    }
  }

  private interface Format<T> {
    List<T> read(InputStream input) throws IOException;
  }
}
