package dev.toolselect.core.format;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Damaged files either read or throw a one-line {@link FormatException}. */
@Tag("soak")
@Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ReaderFuzzTest {
  private static final int RUNS =
      "long".equals(System.getProperty("toolselect.soak")) ? 100_000 : 10_000;
  private static final List<String> PIECES =
      List.of(
          ("{ } [ ] , : \" ' \\ \\u \\U \\x \n \r \t # // /* &a *a *s <<: ! !! !<% %YAML %TAG --- ... ? | >9 - ```"
                  + " null true 1e999 -0 0x . \uFEFF \u2028 😀 \uD83D \0 \u001b [] {} \"name\": \"tools\":")
              .split(" ", -1));
  private static final List<String> VALUES =
      List.of("null", "1", "true", "[]", "{}", "\"\"", "[null]", "[[]]", "[{}]", "{\"tools\":1}");

  private interface Reader {
    List<?> read(InputStream input) throws IOException;
  }

  @Test
  void toolFiles() throws IOException {
    fuzz(ToolReaderTest.shapes(), ToolReader.create()::read);
  }

  @Test
  void queryFiles() throws IOException {
    fuzz(QueryReaderTest.shapes(), QueryReader.create()::read);
  }

  @Test
  void tablesOfQueries() throws IOException {
    fuzz(QueryTableTest.saved(), QueryReader.create()::read);
  }

  @Test
  void apiDescriptions() throws IOException {
    fuzz(OpenApiTest.versions(), ToolReader.create()::read);
  }

  private static void fuzz(List<String> samples, Reader reader) throws IOException {
    Random random = new Random(2);
    int refused = 0;
    for (int run = 0; run < RUNS; run++) {
      byte[] bytes = damage(pick(samples, random), random);
      try {
        assertThat(reader.read(new ByteArrayInputStream(bytes))).doesNotContainNull();
      } catch (FormatException e) {
        assertThat(e.getMessage()).isNotBlank().doesNotContainPattern("\\p{Cc}|\\R");
        refused++;
      } catch (RuntimeException e) {
        throw new AssertionError("for the bytes " + HexFormat.of().formatHex(bytes), e);
      }
    }
    assertThat(refused).as("both outcomes are exercised").isBetween(RUNS / 10, RUNS * 19 / 20);
  }

  private static byte[] damage(String sample, Random random) {
    StringBuilder text = new StringBuilder(sample);
    for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
      int at = random.nextInt(text.length() + 1);
      int colon = text.indexOf(": ", at);
      switch (random.nextInt(8)) {
        case 0 -> text.setLength(at);
        case 1 -> text.delete(at, at + random.nextInt(12));
        case 2 -> text.insert(at, " " + pick(PIECES, random) + pick(PIECES, random));
        // Gives a key a value of another kind, and keeps the JSON valid.
        case 3, 4 -> text.insert(colon + 1, " " + pick(VALUES, random) + ", \"was" + edits + "\":");
        default -> text.insert(at, pick(PIECES, random));
      }
    }
    byte[] bytes = text.toString().getBytes(random.nextInt(10) == 0 ? UTF_16 : UTF_8);
    if (bytes.length > 0 && random.nextInt(10) == 0) {
      bytes[random.nextInt(bytes.length)] = (byte) random.nextInt(256);
    }
    return bytes;
  }

  private static String pick(List<String> choices, Random random) {
    return choices.get(random.nextInt(choices.size()));
  }
}
