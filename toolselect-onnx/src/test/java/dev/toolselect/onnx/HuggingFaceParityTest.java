package dev.toolselect.onnx;

import static org.assertj.core.api.Assertions.assertThat;

import ai.djl.huggingface.tokenizers.HuggingFaceTokenizer;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HuggingFaceParityTest {
  static final List<String> TEXTS =
      List.of(
          "",
          " \t\r\n",
          "Refund order #12345, please!",
          "getOrderDetails github__create_pull_request https://example.com/a?b=c&d=%20",
          "Café naïve Ångström São Paulo Việt Nam cafe\u0301 Straße ẞ ǅ ﬁ Ⅷ",
          "İstanbul ISPARTA ıi ΟΔΥΣΣΕΥΣ Привет, Йошкар-Ола",
          "注文を返金してください。退款订单，환불 주문 ｆｕｌｌ \uf900 𠀀 がぎぐ",
          "مرحباً بالعالم שָׁלוֹם नमस्ते สวัสดี",
          "🎟\ufe0f tickets👍🏽 👨\u200d👩\u200d👧 🇩🇪",
          "a\0b\u0007c\u000bd\u001fe\u007ff\u0085g\u00adh\u200bi\ufeffj\ufffdk\ue000l",
          "a\u00a0b\u2003c\u2028d\u3000e “quoted” – dash… ¿qué? \u037e \u1fef ≠",
          "a".repeat(100),
          "a".repeat(101),
          "é".repeat(100) + " e\u0301".repeat(3) + "e\u0301".repeat(99),
          "𐐀".repeat(60)
              + " "
              + "x".repeat(5_000)
              + " pneumonoultramicroscopicsilicovolcanoconiosis",
          "[CLS] a[SEP]b [sep] [MASK][MASK] [UNK] [PAD [[PAD]] [unused1] ##ing [S\0EP]",
          "<tool> <tool>s <tools> <TOOL> a<tool>b MCP mcp Mçp xMCPx éMCP _MCP MCP. New  York new york",
          "sku SKU asku sku1 (sku) sku_ skú");

  @ParameterizedTest
  @CsvSource({
    "true,  true,  ,      true",
    "true,  true,  ,      false",
    "true,  true,  false, true",
    "true,  true,  true,  false",
    "true,  false, ,      true",
    "false, true,  ,      true",
    "false, false, false, false"
  })
  void normalizerSettings(boolean clean, boolean chinese, Boolean strip, boolean lowercase)
      throws IOException {
    ObjectNode json = Tokenizers.bundledJson();
    json.withObject("/normalizer")
        .put("clean_text", clean)
        .put("handle_chinese_chars", chinese)
        .put("strip_accents", strip)
        .put("lowercase", lowercase);
    // Without these, every capital and accent would be the unknown token, right or wrong.
    ObjectNode vocab = json.withObject("/model/vocab");
    IntStream.concat(String.join("", TEXTS).codePoints(), IntStream.range(0x41, 0x530))
        .mapToObj(Character::toString)
        .forEach(
            c ->
                List.of(c, "##" + c)
                    .forEach(p -> vocab.putIfAbsent(p, vocab.numberNode(vocab.size()))));
    assertSameIds(json, fuzz(1_000));
  }

  @Test
  void randomText() throws IOException {
    assertSameIds(Tokenizers.bundledJson(), fuzz(10_000));
  }

  @Test
  @Tag("soak")
  void everyCodePointInsideAWordAndAlone() throws IOException {
    List<String> texts = new ArrayList<>();
    for (int block = 0; block <= Character.MAX_CODE_POINT; block += 64) {
      StringBuilder text = new StringBuilder();
      for (int c = block; c < block + 64; c++) {
        // Planes 3 to 13, 15 and 16 are all alike inside, so their blocks' edges are enough.
        boolean varied = c < 0x30000 || c >> 16 == 14;
        if (!isSurrogate(c) && (varied || (c + 3) % 1024 < 6)) {
          text.append('a').appendCodePoint(c).append("b ").appendCodePoint(c).append(' ');
        }
      }
      texts.add(text.toString());
    }
    assertSameIds(Tokenizers.bundledJson(), texts);
  }

  @Test
  void addedTokens() throws IOException {
    ObjectNode json = Tokenizers.bundledJson();
    int id = json.withObject("/model/vocab").size();
    addToken(json, id++, "<tool>").put("lstrip", true).put("rstrip", true);
    addToken(json, id++, "<tool>s");
    addToken(json, id++, "MCP").put("single_word", true);
    addToken(json, id++, "New York").put("normalized", true);
    addToken(json, id, "SKU").put("normalized", true).put("single_word", true);
    assertSameIds(json, fuzz(3_000));
  }

  @Test
  void olderAndPlainerFiles() throws IOException {
    ObjectNode json = Tokenizers.bundledJson();
    json.withObject("/model").put("max_input_chars_per_word", 7).remove("type");
    json.set(
        "post_processor",
        Tokenizers.JSON.readTree(
            """
            {"type": "BertProcessing", "cls": ["[CLS]", 101], "sep": ["[SEP]", 102]}"""));
    assertSameIds(json, TEXTS);
    json.putNull("post_processor").putNull("normalizer").putArray("added_tokens");
    json.withObject("/model").put("continuing_subword_prefix", "");
    assertSameIds(json, TEXTS);
  }

  // Rust's strings cannot hold one, so there is no oracle.
  @Test
  void halfACharacterIsDropped() throws IOException {
    Tokenizer tokenizer = Tokenizers.ours(Tokenizers.bundledJson());
    assertThat(tokenizer.encode("\udf9fre\ud83cfund \ud83c")).isEqualTo(tokenizer.encode("refund"));
  }

  private static ObjectNode addToken(ObjectNode json, int id, String content) {
    ObjectNode token = json.withArray("/added_tokens").addObject();
    List.of("single_word", "lstrip", "rstrip", "normalized", "special")
        .forEach(flag -> token.put(flag, false));
    return token.put("id", id).put("content", content);
  }

  /** The fixed texts, then stretches of them mixed with code points from all over Unicode. */
  private static List<String> fuzz(int count) {
    Random random = new Random(1);
    int[] material = String.join(" ", TEXTS).replaceAll("(.)\\1{9,}", "$1").codePoints().toArray();
    int[] bounds = {0x80, 0x600, 0x3100, 0x10000, 0x20000, Character.MAX_CODE_POINT + 1};
    List<String> texts = new ArrayList<>(TEXTS);
    for (int i = 0; i < count; i++) {
      StringBuilder text = new StringBuilder();
      for (int part = random.nextInt(12); part >= 0; part--) {
        int c = random.nextInt(bounds[random.nextInt(bounds.length)]);
        if (random.nextBoolean() || isSurrogate(c)) {
          text.append(
              new String(material, random.nextInt(material.length - 12), random.nextInt(13)));
        } else {
          text.appendCodePoint(c);
        }
      }
      texts.add(text.toString());
    }
    return texts;
  }

  private static boolean isSurrogate(int c) {
    return Character.getType(c) == Character.SURROGATE;
  }

  static Tokenizer assertSameIds(ObjectNode json, List<String> texts) throws IOException {
    Tokenizer ours = Tokenizers.ours(json);
    try (HuggingFaceTokenizer oracle = Tokenizers.huggingFace(json)) {
      for (String text : texts) {
        assertThat(ours.encode(text))
            .as(() -> text.codePoints().mapToObj(Integer::toHexString).toList().toString())
            .isEqualTo(oracle.encode(text).getIds());
      }
    }
    return ours;
  }
}
