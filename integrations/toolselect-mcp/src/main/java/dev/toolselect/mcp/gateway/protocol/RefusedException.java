package dev.toolselect.mcp.gateway.protocol;

import io.modelcontextprotocol.modern.McpSchema.ErrorCodes;

/** A message that is not served, with the reason to send and, for HTTP, the status. */
public final class RefusedException extends Exception {
  private static final long serialVersionUID = 1;

  public final int status;
  public final transient Frame answer;

  public RefusedException(int status, String reason) {
    this(status, Frame.error(null, ErrorCodes.INVALID_REQUEST, reason));
  }

  public RefusedException(int status, Frame answer) {
    super(null, null, false, false);
    this.status = status;
    this.answer = answer;
  }
}
