package dev.toolselect.core;

import static dev.toolselect.core.Tools.numbered;

import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;

/** A generated call on a list that is made from a scenario's tools. */
record Call(SelectionRequest request, Change change, long seed) {
  enum Change {
    NONE,
    SHUFFLED,
    SUBSET,
    COPIED,
    EDITED,
    EXTENDED
  }

  List<ToolDefinition> tools(List<ToolDefinition> base) {
    Random random = new Random(seed);
    List<ToolDefinition> tools = new ArrayList<>(base);
    switch (change) {
      case NONE -> {}
      case SHUFFLED -> Collections.shuffle(tools, random);
      case SUBSET -> tools.removeIf(each -> random.nextBoolean());
      case COPIED -> tools.replaceAll(MutableTool::copyOf);
      case EDITED -> tools.replaceAll(each -> random.nextBoolean() ? each : reversed(each));
      case EXTENDED -> tools.addAll(numbered("order" + random.nextInt(3), 1 + random.nextInt(9)));
    }
    return tools;
  }

  /** The same name and length, so that only a comparison of the texts tells it from the tool. */
  private static ToolDefinition reversed(ToolDefinition original) {
    String description = new StringBuilder(original.description()).reverse().toString();
    return ToolDefinition.builder(original.name()).from(original).description(description).build();
  }
}
