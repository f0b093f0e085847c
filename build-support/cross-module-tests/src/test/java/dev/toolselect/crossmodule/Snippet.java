package dev.toolselect.crossmodule;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;

/**
 * A block of Java in the manual. Unless it has imports of its own, it is the body of a method, and
 * gets the imports and variables that snippets.txt gives its page.
 *
 * @param runs false if the line before it is a comment that starts with "compile only"
 */
record Snippet(String page, int line, String code, boolean runs) {
  static List<Snippet> in(Path page) throws IOException {
    List<String> lines = Files.readAllLines(page);
    List<Snippet> snippets = new ArrayList<>();
    for (int i = 1; i < lines.size(); i++) {
      if (lines.get(i).strip().equals("```java")) {
        List<String> code =
            lines.stream().skip(i + 1).takeWhile(line -> !line.strip().equals("```")).toList();
        boolean runs = !lines.get(i - 1).strip().startsWith("<!-- compile only: ");
        snippets.add(
            new Snippet(page.getFileName().toString(), i + 1, String.join("\n", code), runs));
      }
    }
    if (lines.contains("<!-- the snippets run together -->")) {
      String code = snippets.stream().map(Snippet::code).collect(Collectors.joining("\n"));
      return List.of(
          new Snippet(page.getFileName().toString(), snippets.get(0).line(), code, true));
    }
    return snippets;
  }

  String packageName() {
    return page.replaceAll("\\W", "_") + "_line_" + line;
  }

  /** Returns a class named Main, with a main method. */
  String source() throws IOException {
    if (code.startsWith("import ")) {
      return "package " + packageName() + ";\n" + code;
    }
    var given = given().stream().collect(Collectors.partitioningBy(l -> l.startsWith("import ")));
    return """
        package %s;
        %s
        public class Main {
        %s
          public static void main(String[] args) throws Exception {
            new Main().run();
          }
          void run() throws Exception {
        %s
          }
        }
        """
        .formatted(
            packageName(),
            String.join("\n", given.get(true)),
            String.join("\n", given.get(false)),
            code);
  }

  private List<String> given() throws IOException {
    List<String> given = new ArrayList<>();
    try (var input = Objects.requireNonNull(Snippet.class.getResourceAsStream("snippets.txt"))) {
      boolean applies = false;
      for (String text : new String(input.readAllBytes(), UTF_8).lines().toList()) {
        if (text.startsWith("[")) {
          applies = text.equals("[all]") || List.of(text.split("[\\[\\] ]")).contains(page);
        } else if (applies) {
          given.add(text);
        }
      }
    }
    return given;
  }

  @Override
  public String toString() {
    return page + ":" + line;
  }
}
