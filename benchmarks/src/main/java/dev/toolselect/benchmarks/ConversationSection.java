package dev.toolselect.benchmarks;

import static dev.toolselect.benchmarks.MarkdownTable.percent;

import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.Conversation;
import dev.toolselect.core.eval.Evaluation;
import dev.toolselect.core.format.LabelledQuery;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Replays whole chats, through a conversation object and through the stateless form. */
final class ConversationSection {
  private ConversationSection() {}

  static List<MarkdownTable> run(Data data, Recorder model) {
    MarkdownTable table =
        new MarkdownTable(
            "Conversations",
            "bfcl-multiturn, replayed chat by chat. Only a list that is identical to the one before keeps a prompt cache; first turns are not counted. Recall is of the whole list.",
            "Form",
            "List identical, %",
            "Recall, %",
            "Mean tools");
    ToolSelector selector = model.selector(data, Data.BFCL).build();
    for (DataSet set : List.of(data.set(Data.BFCL), data.turns())) {
      boolean calls = set.queries().stream().anyMatch(query -> !query.request().called().isEmpty());
      String suffix = calls ? ", told of calls" : "";
      row(table, "stateless" + suffix, set, () -> request -> selector.select(request, set.tools()));
      row(table, "Conversation" + suffix, set, () -> conversation(selector, set.tools()));
    }
    return List.of(table);
  }

  /** One chat, which takes each user message in turn. */
  private interface Chat {
    Selection<ToolDefinition> next(SelectionRequest request);
  }

  private static Chat conversation(ToolSelector selector, List<ToolDefinition> tools) {
    Conversation<ToolDefinition> conversation = Conversation.of(selector);
    Set<String> reported = new HashSet<>();
    return request -> {
      request.called().stream().filter(reported::add).forEach(conversation::called);
      return conversation.select(request.query(), tools);
    };
  }

  private static void row(MarkdownTable table, String name, DataSet set, Supplier<Chat> chats) {
    IdentityHashMap<SelectionRequest, Selection<ToolDefinition>> answers = new IdentityHashMap<>();
    int kept = 0;
    int later = 0;
    for (List<LabelledQuery> turns : byChat(set)) {
      Chat chat = chats.get();
      List<ToolDefinition> previous = null;
      for (SelectionRequest request : messages(turns)) {
        Selection<ToolDefinition> selection = chat.next(request);
        answers.put(request, selection);
        if (previous != null) {
          later++;
          kept += selection.tools().equals(previous) ? 1 : 0;
        }
        previous = selection.tools();
      }
    }
    Evaluation result = set.evaluate(answering(answers));
    table.row(
        name,
        percent(kept / (double) later),
        percent(result.recall()),
        MarkdownTable.number(result.meanTools(), 1));
  }

  /** An id is the chat's, a hyphen, and the turn's. */
  private static Collection<List<LabelledQuery>> byChat(DataSet set) {
    return set.queries().stream()
        .collect(
            Collectors.groupingBy(
                query -> query.id().replaceFirst("-[^-]*$", ""),
                LinkedHashMap::new,
                Collectors.toList()))
        .values();
  }

  /** Returns a chat's requests. A turn that needs no tool shows only in later turns' histories. */
  private static List<SelectionRequest> messages(List<LabelledQuery> turns) {
    List<SelectionRequest> requests = new ArrayList<>();
    for (LabelledQuery turn : turns) {
      SelectionRequest request = turn.request();
      List<String> history = request.history();
      for (int i = requests.size(); i < history.size(); i++) {
        requests.add(
            SelectionRequest.builder(history.get(i))
                .history(history.subList(0, i))
                .called(request.called())
                .build());
      }
      requests.add(request);
    }
    return requests;
  }

  /** Returns a selector that repeats the replay's answers, and has no others. */
  private static ToolSelector answering(
      IdentityHashMap<SelectionRequest, Selection<ToolDefinition>> answers) {
    return new ToolSelector() {
      @Override
      @SuppressWarnings("unchecked") // The answers came from the same list.
      public <T extends ToolDefinition> Selection<T> select(
          SelectionRequest request, Collection<T> tools) {
        return (Selection<T>) answers.getOrDefault(request, Selection.of(List.of()));
      }
    };
  }
}
