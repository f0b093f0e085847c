package dev.toolselect.onnx;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TokenizerJsonTest {
  @ParameterizedTest
  @ValueSource(strings = {"bundled", "unigram", "byte-level", "byte-fallback"})
  @Timeout(60)
  void aMutatedFileWorksOrIsRefused(String kind) throws IOException {
    boolean bundled = kind.equals("bundled");
    ObjectNode json = bundled ? Tokenizers.bundledJson() : Tokenizers.small(kind);
    if (bundled) {
      json.withObject("/model/vocab")
          .retain("[UNK]", "[CLS]", "[SEP]", "[PAD]", "[MASK]", "a", "##b");
    }
    String[] tokens = json.toString().split("(?<=[\\[{,:])|(?=[\\]},:])", -1);
    String[] odd = {"null", "-1", "0", "99999999999", "1.5", "[]", "{}", "\"\"", "true", "", "["};
    Random random = new Random(11);
    int accepted = 0;
    for (int round = 0; round < 2_000; round++) {
      String[] mutated = tokens.clone();
      for (int edits = random.nextInt(2); edits >= 0; edits--) {
        String[] source = random.nextBoolean() ? odd : tokens;
        mutated[random.nextInt(mutated.length)] = source[random.nextInt(source.length)];
      }
      Tokenizer tokenizer;
      try {
        tokenizer = TokenizerJson.read(String.join("", mutated).getBytes(UTF_8), "fuzz.json");
      } catch (IllegalArgumentException e) {
        assertThat(e).hasMessageContaining("fuzz.json");
        continue;
      }
      assertThat(tokenizer.encode("ab [MASK] Zoë 日本 \uD800")).isNotEmpty();
      accepted++;
    }
    assertThat(accepted).isBetween(40, 1_900);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          /model | {"type": "WordLevel"} | model is WordLevel
          /model | {"type": "BPE", "vocab": {}, "merges": []} | vocab is empty
          /model | {"vocab": {"a": 0}, "merges": ["a b"]} | lacks the piece "b"
          /model | {"vocab": {"a": 0}, "merges": [["a"]]} | entry 0 of its merges
          /model | {"type": "Unigram", "vocab": [["a", -1.5]], "unk_id": 1} | lacks the unk_id 1
          /model | {"unk_id": 0, "vocab": [["a"]]} | entry 0 of its vocab
          /normalizer | {"type": "Nmt"} | normalizer is Nmt
          /normalizer | {"type": "Precompiled", "precompiled_charsmap": "AAEAAA=="} | cut off
          /normalizer | {"type": "Replace", "pattern": {"Regex": "("}} | Unclosed group
          /pre_tokenizer | {"type": "UnicodeScripts"} | pre_tokenizer is UnicodeScripts
          /post_processor | {"type": "Other"} | post_processor is Other
          /post_processor | {"type": "BertProcessing", "cls": [1]} | "cls" must hold a token and
          /model | null | "model" is missing
          /model/unk_token | "<unk>" | lacks the unk_token "<unk>"
          /model/vocab/refund | "12" | "refund" holds a value that is no Integer
          /added_tokens | [null] | "added_tokens" holds a value that is no
          """)
  void namesThePartThatItCannotUse(String path, String value, String message) throws IOException {
    ObjectNode json = Tokenizers.bundledJson();
    JsonPointer pointer = JsonPointer.compile(path);
    json.withObject(pointer.head())
        .set(pointer.last().getMatchingProperty(), Tokenizers.JSON.readTree(value));
    assertRefused(json.toString().getBytes(UTF_8), message);
  }

  @Test
  void namesWhatIsWrongWithABrokenFile() {
    assertRefused(new byte[0], "does not hold a JSON object");
    assertRefused("[]".getBytes(UTF_8), "does not hold a JSON object");
    assertRefused("{}{}".getBytes(UTF_8), "not valid JSON at line 1");
    assertRefused("<!DOCTYPE html>".getBytes(UTF_8), "not valid JSON at line 1");
    assertRefused("{\n\"a\": [1,".getBytes(UTF_8), "not valid JSON at line 2");
    assertRefused(("{\"a\":" + "[".repeat(100_000)).getBytes(UTF_8), "nesting depth");
    assertRefused(
        "{\"é\": 1}".getBytes(ISO_8859_1), "not valid Unicode at byte 2; save it as UTF-8");
  }

  private static void assertRefused(byte[] json, String message) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> TokenizerJson.read(json, "my/tokenizer.json"))
        .withMessageContainingAll("my/tokenizer.json", message);
  }
}
