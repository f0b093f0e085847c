package dev.toolselect.mcp.gateway;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Gathers the answers to a JSON-RPC batch, which the protocol 2025-03-26 allows. */
final class BatchReply implements Reply {
  private final Reply whole;
  private final List<Frame> answers = new ArrayList<>();
  private int open;

  BatchReply(Reply whole, int size) {
    this.whole = whole;
    this.open = size;
  }

  @Override
  public void send(Frame notification) {
    whole.send(notification);
  }

  @Override
  public boolean carriesMessages() {
    return whole.carriesMessages();
  }

  @Override
  public boolean ask(Frame question, CompletableFuture<?> answer) {
    return whole.ask(question, answer);
  }

  @Override
  public synchronized void finish(@Nullable Frame answer) {
    if (answer != null) {
      answers.add(answer);
    }
    if (--open == 0) {
      whole.finish(answers.isEmpty() ? null : Frame.batch(answers));
    }
  }
}
