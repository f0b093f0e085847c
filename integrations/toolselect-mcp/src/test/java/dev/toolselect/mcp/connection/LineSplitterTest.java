package dev.toolselect.mcp.connection;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class LineSplitterTest {
  @Test
  void linesAreTheSameHoweverTheBytesArrive() {
    byte[] bytes = "é東\r\n\r\nfar too long a line\rexactly8\n\nb\r\rrest".getBytes(UTF_8);
    for (int size = 1; size <= bytes.length; size++) {
      List<String> seen = new ArrayList<>();
      LineSplitter lines = new LineSplitter(8, seen::add, () -> seen.add("overflow"));
      for (int at = 0; at < bytes.length; at += size) {
        lines.feed(Arrays.copyOfRange(bytes, at, at + size), Math.min(size, bytes.length - at));
      }
      lines.drain(InputStream.nullInputStream());
      assertThat(seen).containsExactly("é東", "", "overflow", "exactly8", "", "b", "", "rest");
    }
  }
}
