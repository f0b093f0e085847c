package dev.toolselect.crossmodule;

import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import javax.tools.ToolProvider;

/**
 * A block of docs/sdks.md, compiled as it stands, so that the tests run the text that people copy.
 */
final class Recipe {
  private static final Path PAGE = Path.of(System.getProperty("repository"), "docs", "sdks.md");

  private final Method make;

  /**
   * Compiles the one block that holds a marker.
   *
   * @param result an expression for what the block makes
   * @param change an edit that the page tells its reader to make
   */
  Recipe(Path folder, String marker, String result, UnaryOperator<String> change)
      throws IOException, ReflectiveOperationException {
    List<Snippet> blocks =
        Snippet.in(PAGE).stream().filter(block -> block.code().contains(marker)).toList();
    assertThat(blocks).hasSize(1);
    String imports =
        blocks
            .get(0)
            .source()
            .lines()
            .filter(line -> line.startsWith("import "))
            .collect(Collectors.joining("\n"));
    String source =
        """
        %s
        public class Copied {
          public static Object make(ToolSelector selector, List<ToolDefinition> tools,
              String firstMessage, BiFunction<String, String, String> run) throws Exception {
        %s
            return %s;
          }
        }
        """
            .formatted(imports, change.apply(blocks.get(0).code()), result);
    Path file =
        Files.writeString(
            Files.createTempDirectory(folder, "recipe").resolve("Copied.java"), source);
    ByteArrayOutputStream messages = new ByteArrayOutputStream();
    int status =
        ToolProvider.getSystemJavaCompiler()
            .run(
                null,
                messages,
                messages,
                "-proc:none",
                "-encoding",
                "UTF-8",
                "-cp",
                System.getProperty("java.class.path"),
                file.toString());
    assertThat(status).as(messages.toString(Charset.defaultCharset())).isZero();
    make =
        new URLClassLoader(
                new URL[] {file.getParent().toUri().toURL()}, Recipe.class.getClassLoader())
            .loadClass("Copied")
            .getMethod("make", ToolSelector.class, List.class, String.class, BiFunction.class);
  }

  /** Runs a block that needs only a selector. */
  Object make(ToolSelector selector) throws ReflectiveOperationException {
    return make(selector, List.of(), "", (name, arguments) -> "");
  }

  Object make(
      ToolSelector selector,
      List<ToolDefinition> tools,
      String firstMessage,
      BiFunction<String, String, String> run)
      throws ReflectiveOperationException {
    return make.invoke(null, selector, tools, firstMessage, run);
  }
}
