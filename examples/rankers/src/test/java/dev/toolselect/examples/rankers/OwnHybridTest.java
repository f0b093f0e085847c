package dev.toolselect.examples.rankers;

import dev.toolselect.api.Ranker;
import dev.toolselect.testfixtures.RankerContract;

class OwnHybridTest extends RankerContract {
  @Override
  protected Ranker createRanker() {
    return new OwnHybrid();
  }
}
