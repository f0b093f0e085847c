package dev.toolselect.mcp.gateway;

import io.modelcontextprotocol.spec.McpSchema.ProgressNotification;
import java.util.function.Consumer;

/** Passes one call's progress on under the client's token. */
final class ProgressRelay implements Consumer<ProgressNotification> {
  private final Object token;
  private final Consumer<Frame> reply;
  private double least = -Double.MAX_VALUE;

  ProgressRelay(Object token, Consumer<Frame> reply) {
    this.token = token;
    this.reply = reply;
  }

  /**
   * The value must rise, whatever the server's does. A step that does not is raised by the least
   * amount and not dropped, since it may be all that keeps the client from timing out.
   */
  @Override
  public synchronized void accept(ProgressNotification step) {
    double value = step.progress() > least ? step.progress() : least;
    least = Math.nextUp(value);
    reply.accept(Frame.progress(token, value, step));
  }
}
