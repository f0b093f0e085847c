package dev.toolselect.onnx;

import dev.toolselect.onnx.PipelineTokenizer.Stage;
import dev.toolselect.onnx.PipelineTokenizer.Template;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;

/**
 * Reads Hugging Face's {@code tokenizer.json}. Its padding and truncation are ignored: padding only
 * costs time, and the provider does its own cutting.
 */
final class TokenizerJson {
  private TokenizerJson() {}

  /** Throws {@link IllegalArgumentException}, naming {@code source}, if the file is of no use. */
  static PipelineTokenizer read(byte[] bytes, String source) {
    try {
      JsonObject root = JsonObject.parse(bytes);
      JsonObject model = root.object("model");
      String type = modelType(model);
      if (type.equals("Unigram")) {
        Unigram unigram = new Unigram(model);
        return pipeline(root, unigram, unigram.vocabulary);
      } else if (!type.equals("WordPiece") && !type.equals("BPE")) {
        throw unsupported("model", type);
      }
      JsonObject pieces = model.object("vocab");
      Vocabulary vocabulary = new Vocabulary(pieces.names(), pieces::integer);
      Stage subwords =
          type.equals("BPE")
              ? new BytePairEncoding(model, vocabulary)
              : new WordPiece(model, vocabulary);
      return pipeline(root, subwords, vocabulary);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("Cannot use " + source + ": " + e.getMessage(), e);
    }
  }

  // Files from early releases of the format name no type.
  private static String modelType(JsonObject model) {
    if (model.has("type")) {
      return model.string("type");
    } else if (model.has("max_input_chars_per_word")) {
      return "WordPiece";
    }
    return model.has("merges") ? "BPE" : model.has("unk_id") ? "Unigram" : "unnamed";
  }

  private static PipelineTokenizer pipeline(JsonObject root, Stage subwords, Vocabulary known) {
    UnaryOperator<String> normalizer =
        root.has("normalizer") ? Normalizers.read(root.object("normalizer")) : text -> text;
    List<AddedTokens.Token> raw = new ArrayList<>();
    List<AddedTokens.Token> normalized = new ArrayList<>();
    if (root.has("added_tokens")) {
      for (JsonObject token : root.list("added_tokens", JsonObject.class)) {
        boolean normalize = token.flag("normalized", !token.flag("special", false));
        String content = token.string("content");
        (normalize ? normalized : raw)
            .add(
                new AddedTokens.Token(
                    normalize ? normalizer.apply(content) : content,
                    token.integer("id"),
                    token.flag("single_word", false),
                    token.flag("lstrip", false),
                    token.flag("rstrip", false)));
      }
    }
    Template template = new Template(new ArrayList<>(), new ArrayList<>());
    if (root.has("post_processor")) {
      wrap(template, root.object("post_processor"));
    }
    return new PipelineTokenizer(
        template,
        new AddedTokens(raw),
        normalizer,
        new AddedTokens(normalized),
        root.has("pre_tokenizer")
            ? PreTokenizers.read(root.object("pre_tokenizer"), subwords)
            : subwords,
        known.highestId());
  }

  /** Puts a post-processor's special tokens around those that the template has. */
  private static void wrap(Template template, JsonObject processor) {
    String type = processor.string("type");
    switch (type) {
      case "Sequence" ->
          processor.list("processors", JsonObject.class).forEach(step -> wrap(template, step));
      case "ByteLevel" -> {} // It only moves offsets.
      case "BertProcessing", "RobertaProcessing" -> {
        template.before().add(0, idOfPair(processor, "cls"));
        template.after().add(idOfPair(processor, "sep"));
      }
      case "TemplateProcessing" -> {
        List<Integer> before = new ArrayList<>();
        List<Integer> side = before;
        for (JsonObject piece : processor.list("single", JsonObject.class)) {
          if (piece.has("Sequence")) {
            side = template.after();
          } else {
            String name = piece.object("SpecialToken").string("id");
            side.addAll(processor.object("special_tokens").object(name).list("ids", Integer.class));
          }
        }
        template.before().addAll(0, before);
      }
      default -> throw unsupported("post_processor", type);
    }
  }

  private static int idOfPair(JsonObject processor, String name) {
    List<Object> pair = processor.list(name, Object.class);
    if (pair.size() == 2 && pair.get(1) instanceof Integer id) {
      return id;
    }
    throw new IllegalArgumentException("the field \"" + name + "\" must hold a token and its id");
  }

  /** Reads a step's {@code pattern}, which is a plain string or a regular expression. */
  static Pattern pattern(JsonObject step) {
    JsonObject pattern = step.object("pattern");
    return regex(
        pattern.has("String") ? Pattern.quote(pattern.string("String")) : pattern.string("Regex"));
  }

  /** The flags give classes and anchors the meaning that they have in the format's Oniguruma. */
  static Pattern regex(String regex) {
    return Pattern.compile(
        regex, Pattern.UNICODE_CHARACTER_CLASS | Pattern.MULTILINE | Pattern.UNIX_LINES);
  }

  static IllegalArgumentException unsupported(String part, String type) {
    return new IllegalArgumentException(
        "its %s is %s, which is not built in; pass a tokenizer for this model to Builder.tokenizer(...)"
            .formatted(part, type));
  }
}
