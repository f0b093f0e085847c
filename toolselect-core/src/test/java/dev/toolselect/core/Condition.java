package dev.toolselect.core;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.testfixtures.StubProviders;
import java.util.List;

/** The state of a selector's provider, ranker and index. None of them changes with time. */
enum Condition {
  WORKING,
  PROVIDER_FAILS,
  KEYWORDS_STAND_IN,
  RANKER_FAILS,
  NOT_INDEXED,
  HALF_INDEXED;

  ToolSelector selector(ToolSelectors.Builder builder, List<ToolDefinition> tools) {
    switch (this) {
      case WORKING -> {}
      case PROVIDER_FAILS -> builder.embeddingProvider(StubProviders.failing());
      case KEYWORDS_STAND_IN ->
          builder.embeddingProvider(StubProviders.failing()).onFailure(OnFailure.KEYWORDS);
      case RANKER_FAILS -> builder.ranker(context -> null);
      case NOT_INDEXED, HALF_INDEXED -> builder.indexing(Indexing.MANUAL);
    }
    ManagedToolSelector selector = builder.build();
    if (this == HALF_INDEXED) {
      selector.index().sync(tools.subList(0, tools.size() / 2));
    }
    return selector;
  }
}
