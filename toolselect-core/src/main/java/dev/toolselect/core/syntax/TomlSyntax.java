package dev.toolselect.core.syntax;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.dataformat.toml.TomlMapper;
import dev.toolselect.core.syntax.DocumentParser.SourceText;

/** Parses TOML. The parser is an optional dependency, and does not tell the lines of tables. */
final class TomlSyntax {
  private TomlSyntax() {}

  static Document parse(SourceText source, DocumentBuilder builder) {
    JsonNode root;
    try {
      // Without its zeros, 20.0 would read as 2E+1.
      root =
          new TomlMapper()
              .configure(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES, false)
              .readTree(source.text());
    } catch (StreamConstraintsException e) {
      throw source.error("the TOML is nested too deep, or has a value that is too long");
    } catch (JsonProcessingException e) { // Its message may quote the text.
      JsonLocation at = e.getLocation();
      throw at == null || at.getLineNr() < 1
          ? source.error("invalid TOML")
          : builder.error(at.getLineNr(), "invalid TOML" + hint(source, at.getLineNr()));
    }
    if (!root.isEmpty()) {
      checkDepth(root, 1, builder);
      builder.add(root, 1);
    }
    return builder.build();
  }

  private static String hint(SourceText source, int line) {

    return source.text().lines().skip(line - 1L).findFirst().orElse("").contains("\u00A0")
        ? ": the line has a no-break space (U+00A0); use a plain one"
        : "; a key may occur only once, and text needs quotes, and single ones if it has a backslash";
  }

  private static void checkDepth(JsonNode node, int depth, DocumentBuilder builder) {
    if (node.isContainerNode()) {
      builder.checkDepth(1, depth);
      node.forEach(child -> checkDepth(child, depth + 1, builder));
    }
  }
}
