package dev.toolselect.core.request;

import static dev.toolselect.core.request.Bodies.chatTool;
import static dev.toolselect.core.request.Bodies.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.core.ToolSelectors;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Large and oversized bodies, with the default limits, in a JVM with 256 MB. */
@Tag("soak")
class SmallHeapTest {
  private static final int MIB = 1 << 20;
  private static final String DROPPED = ',' + chatTool("list_events");
  private static final String TOOLS = "'tools':[" + chatTool("process_refund") + DROPPED + "]}";
  private static final String IMAGE =
      "{'messages':[{'role':'user','content':[{'type':'text','text':'refund 日本'},"
          + "{'type':'image_url','image_url':{'url':'data:image/png;base64,";

  @Test
  void largeBodiesAreFilteredAndOversizedOnesComeBack(@TempDir Path folder) throws Exception {
    Path output = folder.resolve("output");
    Process process =
        new ProcessBuilder(
                System.getProperty("java.home") + "/bin/java",
                "-Xmx256m",
                "-cp",
                System.getProperty("java.class.path"),
                Forked.class.getName())
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    try {
      assertThat(process.waitFor(3, TimeUnit.MINUTES)).as("it ends").isTrue();
    } finally {
      process.destroyForcibly();
    }
    assertThat(Files.readAllLines(output))
        .containsExactly(
            "image: filtered",
            "image as a String: filtered",
            "message: filtered",
            "size: the body has more than 67108864 bytes; raise maxBytes",
            "depth: the body is nested more than 200 deep; raise maxDepth",
            "tools: the body has more than 100000 tools; raise maxOffered",
            "values: the body has more than 1000000 values to look at;"
                + " raise maxOffered, which allows 10 a tool",
            "number: the body has a key or a number of more than 50000 characters");
  }

  static final class Forked {
    private static final RequestFilter FILTER =
        RequestFilter.of(ToolSelectors.builder().topK(1).build());

    private Forked() {}

    public static void main(String[] args) {
      // 25 MiB of image is a third more in Base64.
      run("image", body(IMAGE, "QUJD", 25 * MIB / 3, "'}}]}]," + TOOLS));
      runString(json(IMAGE) + "QUJD".repeat(25 * MIB / 3) + json("'}}]}]," + TOOLS));
      run("message", body("{'input':'refund ", "word", 15 * MIB, "'," + TOOLS));
      run("size", body(IMAGE, "QUJD", 16 * MIB, "'}}]}]," + TOOLS));
      run("depth", body("{'input':", "[", 60 * MIB, ""));
      run("tools", body("{'input':'hi','tools':[", chatTool("a") + ',', 100_000, "{'name':'b'}]}"));
      run("values", body("{'input':'hi','tools':[", "[0],", 15 * MIB, "0]}"));
      run("number", body("{'seed':", "1", 60 * MIB, "}"));
    }

    private static void run(String name, byte[] body) {
      FilteredRequest<byte[]> result = FILTER.filter(body);
      print(name, result, body.length - result.body().length);
    }

    private static void runString(String body) {
      FilteredRequest<String> result = FILTER.filter(body);
      print("image as a String", result, body.length() - result.body().length());
    }

    private static void print(String name, FilteredRequest<?> result, int cut) {
      assertThat(cut).isEqualTo(result.unchanged().isPresent() ? 0 : DROPPED.length());
      System.out.println(
          name + ": " + result.unchanged().map(why -> why.message()).orElse("filtered"));
    }

    private static byte[] body(String start, String repeated, int times, String end) {
      byte[] head = json(start).getBytes(UTF_8);
      byte[] piece = json(repeated).getBytes(UTF_8);
      byte[] tail = json(end).getBytes(UTF_8);
      ByteBuffer body = ByteBuffer.allocate(head.length + times * piece.length + tail.length);
      body.put(head);
      for (int i = 0; i < times; i++) {
        body.put(piece);
      }
      return body.put(tail).array();
    }
  }
}
