package dev.toolselect.core.syntax;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DecodingTest {
  private static final Charset WESTERN = Charset.forName("windows-1252");

  private static String read(byte[] bytes, Charset charset) throws IOException {
    return DocumentParser.DEFAULT
        .withCharset(charset)
        .read(new ByteArrayInputStream(bytes), "f")
        .values()
        .toString();
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void unicodeReadsTheSameWithAnyMarkLineEndAndCharsetOption(String encoding) throws IOException {
    for (String text : List.of("\n{\n\"a\": \"é 天气 😀\\nb\"\n}\n\n", "a: |-\n  é 天气 😀\n  b\n")) {
      for (String mark : List.of("", "\uFEFF")) {
        for (String lineEnd : List.of("\n", "\r\n", "\r")) {
          byte[] bytes = (mark + text.replace("\n", lineEnd)).getBytes(Charset.forName(encoding));
          assertThat(read(bytes, UTF_8))
              .isEqualTo(read(bytes, WESTERN))
              .isEqualTo("[{\"a\":\"é 天气 😀\\nb\"}]");
        }
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "windows-1252, Crème brûlée – 5 €",
    "windows-1251, Узнать погоду",
    "GBK, 查询城市的天气预报",
    "GBK, 瘩浇壁保",
    "Shift_JIS, 天気予報を表示する"
  })
  void aCodePageIsRefusedUntilItIsNamed(String name, String words) throws IOException {
    Charset page = Charset.forName(name);
    byte[] bytes = ("[\r\n\r\n\"" + words + "\"]").getBytes(page);

    assertThatThrownBy(() -> read(bytes, UTF_8))
        .hasMessageMatching("f, line 3: byte 0x.. is not valid UTF-8; .*charset option.*");
    assertThat(read(bytes, page)).isEqualTo("[[\"" + words + "\"]]");
  }

  @Test
  void bytesThatTheNamedCodePageLacksAreRefused() {
    assertThatThrownBy(() -> read(new byte[] {'[', '"', (byte) 0x81, '"', ']'}, WESTERN))
        .hasMessageContaining("byte 0x81 is not valid windows-1252");
  }

  @Test
  void aStrayByteInUtf8DoesNotMakeTheRestACodePage() {
    byte[] bytes = "[\"déjà vu\",\n\"Zo?\"]".getBytes(UTF_8);
    bytes[bytes.length - 3] = (byte) 0xEB;

    assertThatThrownBy(() -> read(bytes, WESTERN))
        .hasMessageContaining("line 2: byte 0xEB is not valid UTF-8")
        .hasMessageContaining("damaged");
  }

  @Test
  void truncatedUtf16IsRefused() {
    byte[] bytes = "\uFEFF[\n1]".getBytes(UTF_16LE);
    assertThatThrownBy(() -> read(Arrays.copyOf(bytes, bytes.length - 1), UTF_8))
        .hasMessageContaining("line 2: byte 0x5D is not valid UTF-16LE");
  }

  @Test
  void utf16AppendedToUtf8IsRefused() {
    assertThatThrownBy(() -> read("{}\n{\0}\0".getBytes(UTF_8), UTF_8))
        .hasMessageContaining("line 2: found a NUL");
  }

  @Test
  void aBinaryFileIsCalledOne() {
    assertThatThrownBy(() -> read(new byte[] {0x1F, (byte) 0x8B, 8, 0}, UTF_8))
        .hasMessageContaining("the file is binary");
  }

  @Test
  void joinedFilesMayEachHaveAMark() throws IOException {
    assertThat(read("\uFEFF[1]\r\n\uFEFF[2]\r\n".getBytes(UTF_8), UTF_8)).isEqualTo("[[1], [2]]");
  }
}
