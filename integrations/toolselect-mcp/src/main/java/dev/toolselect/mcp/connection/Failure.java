package dev.toolselect.mcp.connection;

import dev.toolselect.core.text.Excerpt;
import dev.toolselect.mcp.shared.Json;
import io.modelcontextprotocol.modern.McpSchema;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Why a request has no result. The message continues a sentence that begins with a server's name.
 * It holds none of the server's own words, which may repeat a secret, so it is safe to log.
 */
public final class Failure extends Exception {
  private static final long serialVersionUID = 1;

  /** What is known about the request. */
  public enum Kind {
    /** The connection was over before the server took it, so it may go to a new one. */
    NOT_RUN,
    /** The server answered with a JSON-RPC error. */
    ERROR,
    /** The server answered with an HTTP status that is not success. */
    STATUS,
    /** The server was silent for too long. */
    TIMEOUT,
    /** Anything else. */
    OTHER
  }

  private final Kind kind;
  private final int code;
  private final String detail;
  private transient Map<String, Object> error = Map.of();

  public Failure(String message) {
    this(Kind.OTHER, message);
  }

  Failure(Kind kind, String message) {
    this(kind, message, 0, "");
  }

  Failure(Kind kind, String message, int code, String detail) {
    super(message, null, false, false);
    this.kind = kind;
    this.code = code;
    this.detail = detail;
  }

  /** Waits for a result that only a failure of this class can end. */
  public static <T> T await(Future<T> result) throws Failure {
    try {
      return result.get();
    } catch (InterruptedException e) {
      throw interrupted();
    } catch (ExecutionException e) {
      throw (Failure) Objects.requireNonNull(e.getCause());
    }
  }

  /** Sets the thread's interrupt again, and returns the failure for it. */
  public static Failure interrupted() {
    Thread.currentThread().interrupt();
    return new Failure("did not finish, because the request was cancelled");
  }

  static Failure error(int code, @Nullable Object message, @Nullable Object data) {
    String detail =
        (message == null ? "" : ": " + message) + (data == null ? "" : " " + Json.text(data));
    Failure failure = new Failure(Kind.ERROR, "answered with error " + code, code, detail);
    failure.error =
        Json.object("code", code, "message", Objects.toString(message, ""), "data", data);
    return failure;
  }

  static Failure status(int status) {
    String hint = status == 401 || status == 403 ? "; check the credentials in its headers" : "";
    return new Failure(Kind.STATUS, "answered with HTTP status " + status + hint, status, "");
  }

  static Failure tooLarge(int limit) {
    return new Failure(
        "sent a message of more than " + limit + " bytes; raise its maxMessageBytes");
  }

  /** Replaces an OutOfMemoryError, which would end the reader thread and leave callers waiting. */
  static Failure outOfHeap() {
    return new Failure("sent a message that does not fit in the heap; raise the JVM's -Xmx");
  }

  public Kind kind() {
    return kind;
  }

  public String reason() {
    return String.valueOf(getMessage());
  }

  /** Returns the message with the server's own words, for the caller and not for a log. */
  public String inFull() {
    return reason() + detail;
  }

  /** Returns whether this error goes to a stateless client as JSON-RPC, not as a tool's result. */
  public boolean isAboutInput(boolean inLaterRound) {
    return is(Kind.ERROR, McpSchema.ErrorCodes.MISSING_REQUIRED_CLIENT_CAPABILITY)
        || (inLaterRound && kind == Kind.ERROR);
  }

  /** Returns a JSON-RPC error for the caller: the server's own, if it sent one. */
  public Map<String, Object> asError(String server) {
    String message = "The server " + Excerpt.quoted(server) + " " + inFull();
    return error.isEmpty()
        ? Json.object("code", McpSchema.ErrorCodes.INTERNAL_ERROR, "message", message)
        : Json.copy(error);
  }

  public boolean is(Kind wanted, int... codes) {
    return kind == wanted && IntStream.of(codes).anyMatch(each -> each == code);
  }
}
