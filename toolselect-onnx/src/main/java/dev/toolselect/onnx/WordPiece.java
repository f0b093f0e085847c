package dev.toolselect.onnx;

/** BERT's way to split a word: the longest known piece each time. */
final class WordPiece implements PipelineTokenizer.Stage {
  private final Vocabulary vocabulary;
  private final int unknownId;
  private final String continuationPrefix;
  private final int maxWordLength;

  WordPiece(JsonObject model, Vocabulary vocabulary) {
    this.vocabulary = vocabulary;
    unknownId = vocabulary.require("unk_token", model.string("unk_token"));
    continuationPrefix = model.string("continuing_subword_prefix");
    maxWordLength = model.integer("max_input_chars_per_word");
  }

  /** Adds the pieces of a word, or the unknown token for all of it. */
  @Override
  public void add(String word, TokenIds ids) {
    int end = word.length();
    if (end > maxWordLength && word.codePointCount(0, end) > maxWordLength) {
      ids.add(unknownId);
      return;
    }
    int sizeBefore = ids.size();
    int from = 0;
    while (from < end) {
      String prefix = from == 0 ? "" : continuationPrefix;
      int to = from + Math.min(end - from, vocabulary.longestPiece());
      int id = vocabulary.find(prefix, word, from, to);
      while (id < 0 && --to > from) {
        id = vocabulary.find(prefix, word, from, to);
      }
      if (id < 0 || to == from) {
        ids.shrinkTo(sizeBefore);
        ids.add(unknownId);
        return;
      }
      ids.add(id);
      from = to;
    }
  }
}
