package dev.toolselect.onnx;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** SentencePiece's way to split a word: the pieces whose log probabilities have the highest sum. */
final class Unigram implements PipelineTokenizer.Stage {
  /** SentencePiece scores an unknown character this far below the rarest piece. */
  private static final double UNKNOWN_PENALTY = 10;

  final Vocabulary vocabulary;
  private final double[] scores;
  private final int unknownId;
  private final double unknownScore;
  private final boolean byteFallback;

  Unigram(JsonObject model) {
    List<Object> entries = model.list("vocab", Object.class);
    Map<String, Integer> pieces = new HashMap<>();
    scores = new double[entries.size()];
    for (int id = 0; id < scores.length; id++) {
      if (!(entries.get(id) instanceof List<?> entry
          && entry.size() == 2
          && entry.get(0) instanceof String piece
          && entry.get(1) instanceof Number score)) {
        throw new IllegalArgumentException("entry " + id + " of its vocab is no piece and score");
      }
      pieces.put(piece, id);
      scores[id] = score.doubleValue();
    }
    vocabulary = new Vocabulary(pieces.keySet(), piece -> pieces.getOrDefault(piece, -1));
    unknownId = model.integer("unk_id");
    if (unknownId < 0 || unknownId >= scores.length) {
      throw new IllegalArgumentException("its vocab lacks the unk_id " + unknownId);
    }
    unknownScore = Arrays.stream(scores).min().orElseThrow() - UNKNOWN_PENALTY;
    byteFallback = model.flag("byte_fallback", false);
  }

  /** The best split of a word's start: its score, and its last piece's id and position. */
  private record Split(double score, int id, int from) {}

  @Override
  public void add(String word, TokenIds ids) {
    Split[] best = bestSplits(word);
    Deque<Integer> ends = new ArrayDeque<>();
    boolean beforeUnknown = false;
    for (int end = word.length(); end > 0; end = best[end].from()) {
      boolean unknown = best[end].id() == unknownId;
      // Unknown characters in a row make one token.
      if (!(unknown && beforeUnknown)) {
        ends.push(end);
      }
      beforeUnknown = unknown;
    }
    int from = 0;
    for (int end : ends) {
      int id = best[end].id();
      String piece = word.substring(from, end);
      boolean asBytes = byteFallback && id == unknownId && vocabulary.find(piece) < 0;
      if (!asBytes || !vocabulary.addBytes(piece, ids)) {
        ids.add(id);
      }
      from = end;
    }
  }

  /** Viterbi's algorithm. Of equal scores the first found stays. */
  private Split[] bestSplits(String word) {
    Split[] best = new Split[word.length() + 1];
    best[0] = new Split(0, unknownId, 0);
    for (int from = 0; from < word.length(); from = after(word, from)) {
      int next = after(word, from);
      int last = Math.max(next, Math.min(word.length(), from + vocabulary.longestPiece()));
      for (int to = next; to <= last; to++) {
        int id = vocabulary.find("", word, from, to);
        if (id >= 0 || to == next) {
          double score = best[from].score() + (id < 0 ? unknownScore : scores[id]);
          if (best[to] == null || score > best[to].score()) {
            best[to] = new Split(score, id < 0 ? unknownId : id, from);
          }
        }
      }
    }
    return best;
  }

  private static int after(String word, int at) {
    return at + Character.charCount(word.codePointAt(at));
  }
}
