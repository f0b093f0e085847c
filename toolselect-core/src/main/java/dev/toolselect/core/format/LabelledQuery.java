package dev.toolselect.core.format;

import dev.toolselect.api.SelectionRequest;
import dev.toolselect.core.guard.Checks;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A request, and the tools that it needs if those are known. Immutable. */
public final class LabelledQuery {
  private final String id;
  private final boolean numericId;
  private final SelectionRequest request;
  private final @Nullable List<String> relevant;

  LabelledQuery(
      String id,
      boolean numericId,
      SelectionRequest request,
      @Nullable Collection<String> relevant) {
    this.id = id;
    this.numericId = numericId;
    this.request = request;
    this.relevant = relevant == null ? null : relevant.stream().distinct().toList();
  }

  /**
   * Returns a query with its labels.
   *
   * @param id what names the query in reports
   * @param request the query and its conversation
   * @param relevant the names of the tools that it needs; empty if it needs none
   */
  public static LabelledQuery of(String id, SelectionRequest request, Collection<String> relevant) {
    Checks.present(id, "id");
    Checks.present(request, "request");
    for (String name : Checks.present(relevant, "relevant")) {
      Objects.requireNonNull(name, "relevant must not contain null");
    }
    return new LabelledQuery(id, false, request, relevant);
  }

  /** Returns the id, or where a file gives none, the query's position in it, counted from 1. */
  public String id() {
    return id;
  }

  /** Returns whether the id is a JSON number or a position, so that it can be written as one. */
  public boolean hasNumericId() {
    return numericId;
  }

  /** Returns the query, with its history and the tools already called. */
  public SelectionRequest request() {
    return request;
  }

  /** Returns the names of the tools that the query needs, each once. Empty if it has no labels. */
  public List<String> relevant() {
    return relevant == null ? List.of() : relevant;
  }

  /** Returns whether {@link #relevant()} was given, and so whether empty means "needs no tool". */
  public boolean hasLabels() {
    return relevant != null;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof LabelledQuery that
        && id.equals(that.id)
        && numericId == that.numericId
        && request.equals(that.request)
        && Objects.equals(relevant, that.relevant);
  }

  @Override
  public int hashCode() {
    return Objects.hash(id, numericId, request, relevant);
  }

  /** Describes the query without the user's words, so that it is safe to log. */
  @Override
  public String toString() {
    return "LabelledQuery[" + id + (relevant == null ? "" : ", relevant=" + relevant) + "]";
  }
}
