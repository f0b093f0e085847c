package dev.toolselect.openai;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.openai.core.ObjectMappers;
import com.openai.models.responses.ResponseCreateParams;
import dev.toolselect.core.adapter.OpenAiRequest.UnreadableException;
import dev.toolselect.core.request.FilteredRequest;
import dev.toolselect.core.request.RequestFilter;
import dev.toolselect.core.request.Unchanged;
import java.io.IOException;

/** Takes a Responses request through a raw filter, and back into the SDK's types. */
final class RawResponses {
  private RawResponses() {}

  static ResponseCreateParams filter(RequestFilter filter, ResponseCreateParams params) {
    try {
      JsonNode tree = SdkJson.tree(params._body());
      FilteredRequest<byte[]> result = filter.filter(SdkJson.bytes(tree, Integer.MAX_VALUE));
      result
          .reason()
          .filter(why -> why.reason() != Unchanged.Reason.NO_TOOLS)
          .ifPresent(why -> ToolsField.logKept(why.message()));
      return result.unchanged().isPresent()
          ? params
          : params.toBuilder().body(read(result.body(), tree.path("input").isTextual())).build();
    } catch (UnreadableException e) {
      ToolsField.logKept(String.valueOf(e.getMessage()));
      return params;
    }
  }

  private static ResponseCreateParams.Body read(byte[] body, boolean wasText) {
    try {
      JsonNode tree = ObjectMappers.jsonMapper().readTree(body);
      // The service takes a message without a type, but the SDK reads it as an unknown item.
      if (wasText && tree.path("input").path(0) instanceof ObjectNode message) {
        message.put("type", "message");
      }
      return ObjectMappers.jsonMapper().treeToValue(tree, ResponseCreateParams.Body.class);
    } catch (IOException e) {
      throw new UnreadableException("the SDK cannot read it back from JSON");
    }
  }
}
