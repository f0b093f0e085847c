package dev.toolselect.mcp.gateway;

import io.modelcontextprotocol.modern.McpSchema.ErrorCodes;

/** A message that is not served, with the reason to send and, for HTTP, the status. */
final class RefusedException extends Exception {
  private static final long serialVersionUID = 1;

  final int status;
  final transient Frame answer;

  RefusedException(int status, String reason) {
    this(status, Frame.error(null, ErrorCodes.INVALID_REQUEST, reason));
  }

  RefusedException(int status, Frame answer) {
    super(null, null, false, false);
    this.status = status;
    this.answer = answer;
  }
}
