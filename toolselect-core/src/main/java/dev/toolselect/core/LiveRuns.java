package dev.toolselect.core;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.toolselect.api.Message;
import dev.toolselect.api.Message.Kind;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.guard.Backlog;
import dev.toolselect.core.guard.Warning;
import dev.toolselect.core.rank.Learning;
import dev.toolselect.core.rank.Run;
import dev.toolselect.core.text.Digest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Follows the runs that the integrations show a selector, and hands what is new in each request to
 * the listeners, to learning and to the recorder. A request is matched to the one before it by its
 * conversation's id, or else by its messages. So a run is followed through a memory that drops its
 * calls or its oldest messages.
 */
final class LiveRuns {
  /** The most tool names that are remembered, over all runs. */
  private static final int MAX_NAMES = 1_000_000;

  /** What remembering a request costs beside its names. */
  private static final int OVERHEAD = 20;

  /**
   * A run as its latest request left it.
   *
   * @param key the digest of that request's messages
   * @param part the recorder's name for it, or "" if the run is not recorded
   */
  private record State(
      long key, String part, List<String> called, boolean broken, Set<String> sent) {}

  private final Admission admission;
  private final @Nullable Learning learning;
  private final @Nullable RunRecorder recorder;
  private final List<Consumer<? super FirstCall>> listeners;
  private final Backlog backlog;
  private final Warning failed = new Warning();
  private final Cache<Long, State> states =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .maximumWeight(MAX_NAMES)
          .<Long, State>weigher(
              (key, state) -> OVERHEAD + state.called().size() + state.sent().size())
          .expireAfterWrite(Duration.ofDays(1))
          .build();

  LiveRuns(
      SelectorSettings settings,
      Admission admission,
      @Nullable Learning learning,
      Backlog backlog) {
    this.admission = admission;
    this.learning = learning;
    this.backlog = backlog;
    recorder = settings.recorder;
    listeners = List.copyOf(settings.callListeners);
  }

  boolean hasAudience() {
    return learning != null || recorder != null || !listeners.isEmpty();
  }

  void observe(
      SelectionRequest step,
      Collection<? extends ToolDefinition> offered,
      Collection<String> sent) {
    try {
      follow(step, admission.admit(offered, step.attributes()), Set.copyOf(sent));
    } catch (Exception | LinkageError | AssertionError e) {
      failed.raise("Following a run failed with " + e.getClass().getName());
    }
  }

  private void follow(SelectionRequest step, Admitted admitted, Set<String> sent) {
    List<Message> run = step.messages();
    String id = step.conversation();
    long[] keys = keys(run);
    long byId = Digest.toLong("id " + id);

    // The request before ended with a user's message or a result, at the latest just before the
    // model's last message.
    int answer = startOfLastAnswer(run);
    State latest = id.isEmpty() ? null : states.getIfPresent(byId);
    State before = null;
    int from = run.size() + (id.isEmpty() ? 0 : 1);
    while (before == null && --from >= Math.max(1, answer)) {
      boolean ended =
          run.get(from - 1).kind() == Kind.USER
              || (run.get(from - 1).kind() == Kind.RESULT
                  && (from == run.size() || run.get(from).kind() != Kind.RESULT));
      State known = !ended ? null : id.isEmpty() ? states.getIfPresent(keys[from]) : latest;
      before = known != null && known.key() == keys[from] ? known : null;
    }
    if (before == null) {
      before = answer >= 0 ? latest : null;
      from = before == null ? 0 : answer;
    }

    List<String> called = new ArrayList<>(before == null ? List.of() : before.called());
    boolean broken = before != null && before.broken();
    List<FirstCall> heard = new ArrayList<>();
    for (int at = from; at < run.size(); at++) {
      String tool = run.get(at).text();
      if (run.get(at).kind() != Kind.CALL
          || called.contains(tool)
          || admitted.list().positionOf(tool) < 0) {
        continue;
      }
      if (before != null) {
        boolean had = before.sent().contains(tool);
        heard.add(new FirstCall(id, tool, had, called.isEmpty(), !had && !broken));
        broken |= !had;
      }
      // Of a run that is met midway, the earlier calls may have been counted by another instance.
      if (learning != null && at >= answer) {
        Learning learner = learning;
        List<Message> soFar = Run.window(run.subList(0, at));
        List<String> earlier = List.copyOf(called);
        backlog.add(() -> learner.called(soFar, tool, earlier));
      }
      called.add(tool);
    }

    String part = before == null ? null : before.part();
    if (recorder != null && from < run.size()) {
      part = recorder.append(part, run.subList(from, run.size()), admitted.instances());
    }
    states.put(
        id.isEmpty() ? keys[run.size()] : byId,
        new State(
            keys[run.size()],
            Objects.requireNonNullElse(part, ""),
            List.copyOf(called),
            broken,
            sent));
    heard.forEach(call -> listeners.forEach(listener -> listener.accept(call)));
  }

  /**
   * Returns a hash of each prefix of a run. Results and the model's texts are left out, because a
   * later request may shorten them or leave them blank.
   */
  private static long[] keys(List<Message> run) {
    long[] keys = new long[run.size() + 1];
    for (int i = 0; i < run.size(); i++) {
      Kind kind = run.get(i).kind();
      boolean counts = kind != Kind.RESULT && kind != Kind.ASSISTANT;
      keys[i + 1] = counts ? Digest.toLong(keys[i] + " " + kind + run.get(i).text()) : keys[i];
    }
    return keys;
  }

  /**
   * Returns where the model's last texts and calls in a row begin, or -1 if it has said nothing.
   */
  private static int startOfLastAnswer(List<Message> run) {
    int at = run.size();
    while (at > 0 && !isOfModel(run.get(at - 1))) {
      at--;
    }
    while (at > 0 && isOfModel(run.get(at - 1))) {
      at--;
    }
    return at < run.size() && isOfModel(run.get(at)) ? at : -1;
  }

  private static boolean isOfModel(Message message) {
    return message.kind() == Kind.ASSISTANT || message.kind() == Kind.CALL;
  }
}
