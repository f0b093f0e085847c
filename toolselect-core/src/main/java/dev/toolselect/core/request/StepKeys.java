package dev.toolselect.core.request;

import dev.toolselect.core.request.json.JsonSpan;
import dev.toolselect.core.request.provider.RequestFormat.AppendFormat.Change;
import dev.toolselect.core.request.provider.RequestFormat.AppendFormat.Step;
import dev.toolselect.core.request.provider.Transcript;
import dev.toolselect.core.text.Digest;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;

/**
 * Names each step by a hash of the run up to it. Only what was said counts, since clients move
 * their cache markers, and may or may not send the additions back.
 */
final class StepKeys {
  /** The keys of version 1 have only a text's length, and this much of each end. */
  private static final int END = 256;

  private StepKeys() {}

  static List<String> of(
      Transcript transcript, JsonSpan conversation, List<Step> steps, boolean ofVersion1) {
    MessageDigest digest = Digest.start();
    List<JsonSpan> said = new ArrayList<>();
    for (Transcript.Entry entry : transcript.entries) {
      for (JsonSpan part : entry.parts()) {
        for (JsonSpan text :
            part.isList() && !Transcript.texts(part).isEmpty()
                ? Transcript.texts(part)
                : List.of(part)) {
          if (conversation.contains(text)) {
            said.add(text);
          } else if (text.isPresent()) {
            add(text, ofVersion1, digest);
          }
        }
      }
    }
    said.sort(Comparator.comparingInt(text -> text.start));
    List<String> keys = new ArrayList<>();
    int next = 0;
    for (Step step : steps) {
      while (next < said.size() && said.get(next).start < step.after().end()) {
        add(said.get(next++), ofVersion1, digest);
      }
      byte[] hash = digest.digest();
      digest.update(hash);
      keys.add(HexFormat.of().formatHex(hash, 0, 12));
    }
    return keys;
  }

  static String of(Collection<String> names) {
    return Digest.hex(String.join("\n", names)).substring(0, 12);
  }

  private static void add(JsonSpan text, boolean ofVersion1, MessageDigest digest) {
    int end = Math.min(END, text.length());
    digest.update(ByteBuffer.allocate(Integer.BYTES).putInt(text.length()).array());
    digest.update(text.body(), text.start, ofVersion1 ? end : text.length());
    digest.update(text.body(), text.end() - end, ofVersion1 ? end : 0);
  }

  static String of(Change change) {
    return of(List.of(change.added().toString(), change.removed().toString()));
  }
}
