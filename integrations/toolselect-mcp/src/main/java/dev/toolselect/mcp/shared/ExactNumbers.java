package dev.toolselect.mcp.shared;

import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JsonDeserializer;
import java.io.IOException;
import java.math.BigDecimal;

/** Reads a fraction as a {@code Double} if that loses nothing, and else as a {@code BigDecimal}. */
final class ExactNumbers extends JsonDeserializer<Number> {
  /** Checking a number against a schema may write out all of its zeros. */
  private static final int MAX_EXPONENT = 10_000;

  @Override
  public Number deserialize(JsonParser parser, DeserializationContext context) throws IOException {
    if (parser.currentToken() == JsonToken.VALUE_NUMBER_INT) {
      return parser.getNumberValue();
    }
    double near = Double.parseDouble(parser.getText());
    BigDecimal exact = parser.getDecimalValue();
    long exponent = Math.abs((long) exact.scale());
    if (exponent > MAX_EXPONENT) {
      throw new JsonParseException(
          parser,
          "Exponent (%s) exceeds the maximum allowed (%s)".formatted(exponent, MAX_EXPONENT));
    }
    if (Double.isFinite(near) && BigDecimal.valueOf(near).compareTo(exact) == 0) {
      return near;
    }
    return exact;
  }
}
