package dev.toolselect.crossmodule;

import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.testservers.ScriptedModel;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ManualTest {
  private static final Path ROOT = Path.of(System.getProperty("repository"));
  private static final Path README = ROOT.resolve("README.md");
  private static final Pattern LINK = Pattern.compile("]\\((?!https?:)([^)#]*)(?:#([^)]*))?\\)");

  @TempDir Path folder;

  @Test
  void theSnippetsCompileAndRun() throws Exception {
    List<Snippet> snippets = new ArrayList<>();
    for (Path page : pages()) {
      snippets.addAll(Snippet.in(page));
    }
    compile(snippets);
    List<String> runnable =
        snippets.stream().filter(Snippet::runs).map(Snippet::packageName).toList();
    String output = run(runnable);
    assertThat(runnable).hasSizeGreaterThan(20);
    assertThat(output.lines().filter(line -> line.startsWith("ran ")))
        .as(output)
        .containsExactlyElementsOf(runnable.stream().map(name -> "ran " + name).toList());
  }

  @Test
  void theLinksLeadSomewhere() throws IOException {
    List<String> broken = new ArrayList<>();
    for (Path page : pages()) {
      Matcher link = LINK.matcher(Files.readString(page));
      while (link.find()) {
        Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
        if (!Files.exists(target)
            || (link.group(2) != null && !anchors(target).contains(link.group(2)))) {
          broken.add(page.getFileName() + " " + link.group());
        }
      }
    }
    assertThat(broken).isEmpty();
  }

  @Test
  void theReadmeListsEveryPage() throws IOException {
    assertThat(Files.readString(README))
        .contains(
            pages().stream().skip(1).map(page -> "(docs/" + page.getFileName() + ") |").toList());
  }

  private static List<Path> pages() throws IOException {
    try (Stream<Path> docs = Files.list(ROOT.resolve("docs"))) {
      return Stream.concat(
              Stream.of(README), docs.filter(page -> page.toString().endsWith(".md")).sorted())
          .toList();
    }
  }

  private static List<String> anchors(Path page) throws IOException {
    return Files.readAllLines(page).stream()
        .filter(line -> line.startsWith("#"))
        .map(
            line ->
                line.replaceAll("[^\\w -]", "").strip().replace(' ', '-').toLowerCase(Locale.ROOT))
        .toList();
  }

  private void compile(List<Snippet> snippets) throws IOException {
    List<String> arguments =
        new ArrayList<>(
            List.of(
                "-proc:none",
                "-parameters",
                "-encoding",
                "UTF-8",
                "-cp",
                System.getProperty("java.class.path")));
    for (Snippet snippet : snippets) {
      Path source =
          Files.createDirectories(folder.resolve(snippet.packageName())).resolve("Main.java");
      arguments.add(Files.writeString(source, snippet.source()).toString());
    }
    ByteArrayOutputStream messages = new ByteArrayOutputStream();
    int status =
        ToolProvider.getSystemJavaCompiler()
            .run(null, messages, messages, arguments.toArray(String[]::new));
    assertThat(status).as(messages.toString(Charset.defaultCharset())).isZero();
  }

  private String run(List<String> packages) throws Exception {
    prepareFiles();
    List<String> arguments = new ArrayList<>(List.of(SnippetRunner.class.getName()));
    arguments.addAll(packages);
    try (ScriptedModel model = ScriptedModel.start()) {
      packages.forEach(name -> model.thenSay("Done."));
      Map<String, String> environment =
          Map.of(
              "OPENAI_BASE_URL", model.baseUrl(),
              "OPENAI_API_KEY", "test",
              "MISTRAL_API_KEY", "test",
              "JDBC_URL", "jdbc:postgresql://127.0.0.1:1/never-connected");
      return Fork.run(folder, environment, arguments);
    }
  }

  /** The files that snippets open. The bundled weights stand in for a model of the user's. */
  private void prepareFiles() throws IOException {
    Files.writeString(folder.resolve("queries.csv"), "query,relevant\nrefund me,process_refund\n");
    Files.writeString(
        Files.createDirectories(folder.resolve(".vscode")).resolve("mcp.json"),
        "{\"servers\": {\"bugs\": {\"command\": \"absent\"}}}");
    Path model = Files.createDirectories(folder.resolve("models/e5-small-v2"));
    for (var file : Map.of(".onnx", "model.onnx", "-tokenizer.json", "tokenizer.json").entrySet()) {
      String resource = "/dev/toolselect/onnx/all-minilm-l6-v2-q" + file.getKey();
      try (var input = ManualTest.class.getResourceAsStream(resource)) {
        Files.copy(input, model.resolve(file.getValue()));
      }
    }
  }
}
