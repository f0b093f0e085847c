package dev.toolselect.onnx;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Unigram and BPE against Hugging Face's own code. The three small files were trained with
 * SentencePiece and Hugging Face's trainers, and have the steps of XLM-RoBERTa, ModernBERT and
 * Gemma. {@code -Dtoolselect.tokenizers=FOLDER} adds every file of a folder.
 */
class SubwordParityTest {
  private static final List<String> MORE_TEXTS =
      List.of(
          "<s>a</s> <mask> b  <mask>c <unk><unk>☃ <pad <0x41> <bos><eos> <|endoftext|> <unused7>",
          "I'll say it's DON'T we'Ve 1234567 3.14 ١٢٣ ²½   x\n\n  y \r\n\t z  ",
          "▁marked ▁▁twice か\u3099 \u1112\u1161\u11ab ﾊﾟ ㍿ ™ e\u0301\u0323 क्षि น้ำ",
          "Верните деньги за заказ, пожалуйста. Schalte das Licht in der Küche aus. 打开客厅的灯");

  static Stream<String> files() throws IOException {
    List<String> files = new ArrayList<>(List.of("unigram", "byte-level", "byte-fallback"));
    String folder = System.getProperty("toolselect.tokenizers");
    if (folder != null) {
      try (Stream<Path> more = Files.list(Path.of(folder))) {
        more.sorted().forEach(file -> files.add(file.toAbsolutePath().toString()));
      }
    }
    return files.stream();
  }

  @ParameterizedTest
  @MethodSource("files")
  void givesTheReferenceIdsAndCutsAndLocatesThem(String file) throws IOException {
    ObjectNode json =
        Path.of(file).isAbsolute()
            ? (ObjectNode) Tokenizers.JSON.readTree(Path.of(file).toFile())
            : Tokenizers.small(file);
    Tokenizer ours = assertSameIds(json, 5_000);

    TokenWindow window = new TokenWindow(ours, 200);
    String text = String.join(" ", MORE_TEXTS).repeat(60);
    long[] whole = ours.encode("query: " + text);
    long[] kept = window.keepBothEnds("query: ", text);
    assertThat(whole)
        .startsWith(Arrays.copyOf(kept, 100))
        .endsWith(Arrays.copyOfRange(kept, 100, 200));
    assertThat(
            window.locate(
                "query: ", List.of(text, " more"), window.keepStart("query: ", text + " more")))
        .isNull();

    List<String> parts = List.of("Refund the order. ", "", "Привет, ", "then send it");
    long[] ids = ours.encode("query: " + String.join("", parts));
    int[] bounds = window.locate("query: ", parts, ids);
    assertThat(bounds)
        .hasSize(5)
        .isSorted()
        .endsWith(window.endOf("query: " + String.join("", parts)));
    assertThat(bounds[1])
        .isEqualTo(bounds[2])
        .isBetween(
            window.endOf("query: Refund the order."), window.endOf("query: Refund the order. "));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '`',
      textBlock =
          """
          unigram; /pre_tokenizer; {"type":"Metaspace","replacement":"▁","add_prefix_space":true}
          unigram; /pre_tokenizer/prepend_scheme; "first"
          unigram; /pre_tokenizer/prepend_scheme; "never"
          unigram; /pre_tokenizer/split; false
          unigram; /pre_tokenizer; {"type":"Sequence","pretokenizers":[{"type":"WhitespaceSplit"},{"type":"Metaspace","replacement":"▁"}]}
          unigram; /normalizer; {"type":"Sequence","normalizers":[{"type":"NFKD"},{"type":"StripAccents"},{"type":"Lowercase"}]}
          unigram; /normalizer; {"type":"Strip","strip_left":false,"strip_right":true}
          unigram; /normalizer; {"type":"Strip","strip_left":true,"strip_right":true}
          unigram; /added_tokens; []
          byte-level; /pre_tokenizer/add_prefix_space; true
          byte-level; /normalizer; {"type":"NFKC"}
          byte-level; /model/ignore_merges; true
          byte-level; /added_tokens/2/rstrip; true
          byte-level; /post_processor; {"type":"Sequence","processors":[{"type":"ByteLevel","add_prefix_space":false,"trim_offsets":false},{"type":"TemplateProcessing","single":[{"Sequence":{"id":"A","type_id":0}},{"SpecialToken":{"id":"e","type_id":0}}],"pair":[],"special_tokens":{"e":{"id":"e","ids":[2],"tokens":["</s>"]}}}]}
          byte-level; /pre_tokenizer; {"type":"Sequence","pretokenizers":[{"type":"Split","pattern":{"Regex":"(?i:'s|'t)|\\\\p{N}{1,3}| ?\\\\p{L}+|\\\\s+(?!\\\\S)"},"behavior":"Isolated","invert":false},{"type":"ByteLevel","add_prefix_space":false,"trim_offsets":false,"use_regex":false}]}
          byte-fallback; /normalizer; {"type":"Sequence","normalizers":[{"type":"Prepend","prepend":"▁"},{"type":"Replace","pattern":{"String":" "},"content":"▁"}]}
          byte-fallback; /model/byte_fallback; false
          byte-fallback; /pre_tokenizer; null
          byte-fallback; /pre_tokenizer; {"type":"Whitespace"}
          byte-fallback; /pre_tokenizer; {"type":"Digits","individual_digits":true}
          byte-fallback; /pre_tokenizer; {"type":"Digits","individual_digits":false}
          """)
  void otherSteps(String file, String path, String value) throws IOException {
    ObjectNode json = Tokenizers.small(file);
    JsonPointer pointer = JsonPointer.compile(path);
    ((ObjectNode) json.at(pointer.head()))
        .set(pointer.last().getMatchingProperty(), Tokenizers.JSON.readTree(value));
    assertSameIds(json, 400);
  }

  @Test
  void everyWayToSplit() throws IOException {
    for (String behavior :
        List.of("Removed", "Isolated", "MergedWithPrevious", "MergedWithNext", "Contiguous")) {
      for (boolean invert : List.of(false, true)) {
        ObjectNode json = Tokenizers.small("byte-fallback");
        ObjectNode split = json.withObject("/pre_tokenizer");
        split.put("behavior", behavior).put("invert", invert);
        split.putObject("pattern").put("Regex", "[ae▁]");
        assertSameIds(json, 200);
      }
    }
  }

  @Test
  void unigramFallsBackToBytes() throws IOException {
    ObjectNode json = Tokenizers.small("unigram");
    json.putArray("added_tokens");
    json.withObject("/model").put("byte_fallback", true);
    for (int b = 0; b < 0xF0; b++) {
      json.withArray("/model/vocab").addArray().add("<0x%02X>".formatted(b)).add(-20.0);
    }
    assertSameIds(json, 400);
  }

  @Test
  void mpnetsWordPiece() throws IOException {
    ObjectNode json = Tokenizers.bundledJson();
    json.set("post_processor", Tokenizers.small("byte-level").get("post_processor"));
    assertThat(assertSameIds(json, 100).encode("")).containsExactly(0, 2);
  }

  // Rust's strings cannot hold half a character, so there is no oracle.
  @Test
  void oddTextsStillGiveIds() throws IOException {
    for (String file : List.of("unigram", "byte-level", "byte-fallback")) {
      Tokenizer tokenizer = Tokenizers.ours(Tokenizers.small(file));
      for (String unit : List.of("\udf9fa\ud83c", "\u0301\u0323", " ", "e", "<")) {
        assertThat(tokenizer.encode(unit.repeat(100_000)))
            .startsWith(0)
            .endsWith(2)
            .hasSizeGreaterThan(2);
      }
    }
  }

  /** Compares the fixed texts, and then mixes of stretches of them. */
  private static Tokenizer assertSameIds(ObjectNode json, int mixes) throws IOException {
    List<String> texts = new ArrayList<>(HuggingFaceParityTest.TEXTS);
    texts.addAll(MORE_TEXTS);
    int[] material = String.join(" ", texts).replaceAll("(.)\\1{9,}", "$1").codePoints().toArray();
    Random random = new Random(1);
    for (int i = 0; i < mixes; i++) {
      StringBuilder text = new StringBuilder();
      random
          .ints(1 + random.nextInt(10), 0, material.length - 16)
          .forEach(at -> text.append(new String(material, at, random.nextInt(17))));
      texts.add(text.toString());
    }
    return HuggingFaceParityTest.assertSameIds(json, texts);
  }
}
