package dev.toolselect.core.delivery;

import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A selector as one caller sees it. Whatever is asked of it carries that caller's attributes and
 * conversation.
 *
 * @param caller gives a request that has them
 */
public record CallersSelector(ToolSelector selector, Supplier<SelectionRequest> caller)
    implements ToolSelector {

  @Override
  public <T extends ToolDefinition> Selection<T> select(
      SelectionRequest request, Collection<T> tools) {
    return selector.select(signed(request), tools);
  }

  @Override
  public <T extends ToolDefinition> List<T> admitted(Collection<T> tools) {
    return selector.admitted(tools, caller.get().attributes());
  }

  @Override
  public void report(Selection<?> unranked) {
    selector.report(unranked.inConversation(caller.get().conversation()));
  }

  @Override
  public boolean observes() {
    return selector.observes();
  }

  @Override
  public void observe(
      SelectionRequest step,
      Collection<? extends ToolDefinition> offered,
      Collection<String> sent) {
    selector.observe(signed(step), offered, sent);
  }

  private SelectionRequest signed(SelectionRequest request) {
    SelectionRequest own = caller.get();
    SelectionRequest.Builder signed = request.toBuilder();
    own.attributes().forEach(signed::attribute);
    return (own.conversation().isEmpty() ? signed : signed.conversation(own.conversation()))
        .build();
  }

  /** Returns a request that has nothing but a caller. An attribute without a value is left out. */
  public static SelectionRequest caller(
      String conversation, Map<String, ? extends @Nullable Object> attributes) {
    SelectionRequest.Builder caller = SelectionRequest.builder("").conversation(conversation);
    attributes.forEach(
        (name, value) ->
            Optional.ofNullable(value).ifPresent(present -> caller.attribute(name, present)));
    return caller.build();
  }
}
