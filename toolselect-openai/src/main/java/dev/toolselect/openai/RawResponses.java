package dev.toolselect.openai;

import com.fasterxml.jackson.databind.JsonNode;
import com.openai.core.ObjectMappers;
import com.openai.models.responses.ResponseCreateParams;
import dev.toolselect.core.adapter.OpenAiRequest.UnreadableException;
import dev.toolselect.core.request.FilteredRequest;
import dev.toolselect.core.request.RequestFilter;
import dev.toolselect.core.request.Unchanged;
import java.io.IOException;
import java.util.Optional;

/** Takes a Responses request through a raw filter, and back into the SDK's types. */
final class RawResponses {
  private RawResponses() {}

  static FilteredParams<ResponseCreateParams> filter(
      RequestFilter filter, ResponseCreateParams params) {
    try {
      JsonNode tree = SdkJson.tree(params._body());
      FilteredRequest<byte[]> result = filter.filter(SdkJson.bytes(tree, Integer.MAX_VALUE));
      result
          .reason()
          .filter(why -> why.reason() != Unchanged.Reason.NO_TOOLS)
          .ifPresent(why -> ToolsField.logKept(why.message()));
      return new FilteredParams<>(
          result.unchanged().isPresent()
              ? params
              : params.toBuilder().body(read(result.body())).build(),
          result.selection());
    } catch (UnreadableException e) {
      ToolsField.logKept(String.valueOf(e.getMessage()));
      return new FilteredParams<>(params, Optional.empty());
    }
  }

  private static ResponseCreateParams.Body read(byte[] body) {
    try {
      return ObjectMappers.jsonMapper().readValue(body, ResponseCreateParams.Body.class);
    } catch (IOException e) {
      throw new UnreadableException("the SDK cannot read it back from JSON");
    }
  }
}
