package dev.toolselect.core.request.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Checks that a body is JSON, and notes where its values are without decoding any. */
final class JsonScanner {
  /** The most bytes of a value that may be parsed into a tree. */
  static final int MAX_PARSED = 1 << 20;

  private static final int MAX_TOKEN = 50_000;

  /** Strict, since a provider is. The byte offsets hold only with the UTF-8 parser. */
  static final JsonFactory FACTORY =
      JsonFactory.builder()
          .disable(JsonFactory.Feature.CHARSET_DETECTION)
          .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
          .disable(JsonFactory.Feature.FAIL_ON_SYMBOL_HASH_OVERFLOW)
          .enable(StreamReadFeature.USE_FAST_BIG_NUMBER_PARSER)
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNestingDepth(Integer.MAX_VALUE)
                  .maxNameLength(MAX_TOKEN)
                  .maxNumberLength(MAX_TOKEN)
                  .maxStringLength(MAX_PARSED)
                  .build())
          .build();

  /** Reaches each tool and each part of a message. What is deeper is noted if it is asked for. */
  private static final int LEVELS_PER_PASS = 4;

  final byte[] bytes;
  final BodyLimits limits;
  private int values;

  JsonScanner(byte[] bytes, BodyLimits limits) {
    this.bytes = bytes;
    this.limits = limits;
  }

  /** Reads the whole body, which must be one object or list. */
  JsonSpan root() {
    limits.checkBytes(bytes.length);
    int base = at(0) == 0xEF && at(1) == 0xBB && at(2) == 0xBF ? 3 : 0;
    if (at(0) == 0 || at(1) == 0 || at(0) >= 0xFE) {
      throw notJson("is not in UTF-8, as JSON must be; convert it from UTF-16 or decompress it");
    }
    try (JsonParser parser = FACTORY.createParser(bytes, base, bytes.length - base)) {
      JsonToken first = parser.nextToken();
      if (first == null || !first.isStructStart()) {
        throw notJson(first == null ? "is empty" : "is not a JSON object");
      }
      int start = offset(parser, base);
      JsonSpan root = new JsonSpan(this, null, "", start, start);
      root.children = children(root, parser, base, LEVELS_PER_PASS);
      if (parser.nextToken() != null) {
        throw notJson("goes on after its JSON value, at byte " + offset(parser, base));
      }
      return root;
    } catch (IOException e) {
      throw unreadable(e, base);
    }
  }

  /** Reads the children of an object or list that an earlier pass skipped. */
  List<JsonSpan> children(JsonSpan parent) {
    try (JsonParser parser = FACTORY.createParser(bytes, parent.start, parent.length())) {
      parser.nextToken();
      return children(parent, parser, parent.start, 1);
    } catch (IOException e) {
      throw unreadable(e, parent.start);
    }
  }

  /** Counts one more position that is held in memory. */
  void countValue() {
    limits.checkValues(++values);
  }

  private List<JsonSpan> children(JsonSpan parent, JsonParser parser, int base, int levels)
      throws IOException {
    List<JsonSpan> children = new ArrayList<>(4);
    while (true) {
      JsonToken token = parser.nextToken();
      int from = offset(parser, base);
      if (!children.isEmpty()) {
        // To ask the parser where a string ends would make it decode the string.
        children.get(children.size() - 1).end = endBefore(from);
      }
      if (token.isStructEnd()) {
        parent.end = from + 1;
        return children;
      }
      JsonSpan child;
      if (token == JsonToken.FIELD_NAME) {
        String key = parser.currentName();
        token = parser.nextToken();
        child = new JsonSpan(this, parent, key, from, offset(parser, base));
      } else {
        child = new JsonSpan(this, parent, "", from, from);
      }
      countValue();
      children.add(child);
      if (token.isStructStart()) {
        checkDepth(parser);
        if (levels > 1) {
          child.children = children(child, parser, base, levels - 1);
        } else {
          skip(parser);
        }
      }
    }
  }

  private void skip(JsonParser parser) throws IOException {
    for (int open = 1; open > 0; ) {
      JsonToken token = parser.nextToken();
      if (token.isStructStart()) {
        checkDepth(parser);
        open++;
      } else if (token.isStructEnd()) {
        open--;
      }
    }
  }

  private void checkDepth(JsonParser parser) {
    limits.checkDepth(parser.getParsingContext().getNestingDepth());
  }

  private int endBefore(int next) {
    int end = next;
    while (at(end - 1) <= ' ' || at(end - 1) == ',') {
      end--;
    }
    return end;
  }

  private int at(int offset) {
    return offset < bytes.length ? Byte.toUnsignedInt(bytes[offset]) : -1;
  }

  private static int offset(JsonParser parser, int base) {
    return base + (int) parser.currentTokenLocation().getByteOffset();
  }

  /** Jackson's own message would quote the body. */
  private static UnfilterableException unreadable(IOException failure, int base) {
    if (failure instanceof StreamConstraintsException) {
      return new UnfilterableException(
          UnfilterableException.Kind.PAST_LIMIT,
          "the body has a key or a number of more than " + MAX_TOKEN + " characters");
    }
    JsonLocation at = failure instanceof JsonProcessingException e ? e.getLocation() : null;
    return notJson(
        "is not valid JSON in UTF-8"
            + (at == null ? "" : ", near byte " + (base + at.getByteOffset())));
  }

  private static UnfilterableException notJson(String problem) {
    return new UnfilterableException(UnfilterableException.Kind.NOT_JSON, "the body " + problem);
  }
}
