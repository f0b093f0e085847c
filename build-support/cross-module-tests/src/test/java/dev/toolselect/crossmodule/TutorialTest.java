package dev.toolselect.crossmodule;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Compiles the tutorial's files together, and holds them to what the page says that they print. */
class TutorialTest {

  private static final Pattern FILE =
      Pattern.compile("```java \\S+/(\\w+\\.java)\n(.*?)```", Pattern.DOTALL);

  @Test
  void itWorksAsWritten(@TempDir Path folder) throws Exception {
    String page = Files.readString(Path.of(System.getProperty("repository"), "docs/tutorial.md"));
    List<String> arguments =
        new ArrayList<>(List.of("-proc:none", "-cp", System.getProperty("java.class.path")));
    for (var file : FILE.matcher(page).results().toList()) {
      arguments.add(Files.writeString(folder.resolve(file.group(1)), file.group(2)).toString());
    }
    String all =
        """
        class All {
          public static void main(String[] args) {
            Shop.main(args);
            Agent.main(args);
            new RecallTest().neededToolsAreSent();
            System.out.println("passed");
          }
        }""";
    arguments.add(Files.writeString(folder.resolve("All.java"), all).toString());
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, arguments.toArray(String[]::new)))
        .isZero();

    int start = page.indexOf("```text\n") + "```text\n".length();
    assertThat(Fork.run(folder, Map.of(), List.of("All")))
        .containsSubsequence(
            "refund_order\n" + page.substring(start, page.indexOf("```", start)),
            "on its way",
            "passed");
  }
}
