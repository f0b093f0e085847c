package dev.toolselect.core.enrich;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.format.FormatException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** What reaches the file when others write to it too, and what that costs. */
class SavingTest extends EnrichmentFixture {
  @Test
  void twoRunsAtOnceLoseNothing() throws Exception {
    List<ToolDefinition> tools = many(200);
    EnrichmentPlan first = settings.build().plan(tools.subList(0, 100), file);
    EnrichmentPlan second = settings.build().plan(tools.subList(100, 200), file);
    FutureTask<EnrichmentReport> other = new FutureTask<>(() -> first.run(writing("a")));
    new Thread(other).start();

    assertThat(second.run(writing("b")).written()).hasSize(100);
    assertThat(other.get().written()).hasSize(100);

    assertThat(saved().names().size()).isEqualTo(200);
    assertThat(folder.toFile().list()).containsExactly("examples.json");
  }

  @Test
  void twoRunsOnOneToolKeepEachOthersLanguages() throws Exception {
    EnrichmentPlan german = Enricher.builder().languages("de").build().plan(TOOLS, file);
    EnrichmentPlan spanish = Enricher.builder().languages("es").build().plan(TOOLS, file);

    german.run(writing("a"));
    spanish.run(writing("b"));

    assertThat(saved().queries("clock"))
        .hasSize(15)
        .contains("clock en a1", "clock de a1", "clock es b1");
  }

  @Test
  void anEditorThatSavesAnOldCopyCostsNoAnswer() throws Exception {
    Files.writeString(file, "{\"t0\": [\"mine\"]}");
    settings.concurrency(1);

    run(
        many(9),
        prompt -> {
          if (subject(prompt).equals("t7")) {
            Files.writeString(file, "{\"t0\": [\"mine, edited\"]}");
          }
          return writing("a").answer(prompt);
        });

    assertThat(saved().names()).hasSize(9);
    assertThat(saved().queries("t0")).hasSize(4).startsWith("mine, edited");
  }

  @Test
  void aFileThatIsLeftHalfEditedCostsNoAnswer() throws Exception {
    settings.concurrency(1);
    LanguageModel typing =
        prompt -> {
          Files.writeString(file, "{\"clock\": [\"mine\"");
          return writing("a").answer(prompt);
        };

    assertThatThrownBy(() -> run(TOOLS, typing)).isInstanceOf(FormatException.class);
    edit(text -> text + "]}");
    run(TOOLS, writing("b"));

    assertThat(prompts).isEmpty();
    assertThat(saved().queries("clock")).hasSize(4).contains("mine", "clock en a1");
    assertThat(folder.toFile().list()).containsExactly("examples.json");
  }

  @Test
  void anEntryThatIsDeletedWhileALanguageIsAddedIsWrittenAnew() throws Exception {
    run(List.of(CLOCK), writing("a"));
    EnrichmentPlan german = settings.languages("de").build().plan(List.of(CLOCK), file);
    Files.writeString(file, "{}");
    german.run(writing("b"));

    run(List.of(CLOCK), writing("c"));

    assertThat(saved().isGeneralPurpose("clock")).isTrue();
  }

  @Test
  void anEditThatIsSavedInTheMiddleOfASaveIsKept() throws Exception {
    Files.writeString(file, "{\"clock\": [\"mine\"], \"old\": []}");
    List<String> edits = new ArrayList<>(List.of("mine, edited"));

    try (ExamplesFile target = new ExamplesFile(file, StandardCharsets.UTF_8)) {
      target.save(
          entries -> {
            entries.remove("old");
            try {
              if (!edits.isEmpty()) {
                edit(text -> text.replace("mine", edits.remove(0)));
              }
            } catch (IOException e) {
              throw new UncheckedIOException(e);
            }
          });
    }

    assertThat(saved().names()).containsExactly("clock");
    assertThat(saved().queries("clock")).containsExactly("mine, edited");
  }

  @Test
  void theNextRunTakesUpWhatAKillLeftBehind() throws Exception {
    String answer =
        "{\"version\": 1,\"tools\": {\"clock\": {\"queries\": {\"en\": [\"paid for\"]},"
            + "\"written\": {\"tool\": \"%s\"}}}}".formatted(Fingerprints.ofTool(CLOCK));
    Path log = folder.resolve("examples.json.toolselect-answers");
    Files.writeString(log, "\n" + answer.substring(0, 50) + "\n" + answer + "\n{\"vers");
    Files.writeString(folder.resolve("examples.json.toolselect-draft"), "{\"vers");

    run(List.of(CLOCK), writing("a"));

    assertThat(prompts).isEmpty();
    assertThat(saved().queries("clock")).containsExactly("paid for");
    assertThat(folder.toFile().list()).containsExactly("examples.json");

    Files.writeString(log, answer.replace("\"version\": 1", "\"version\": 2"));
    assertThatThrownBy(() -> run(TOOLS, writing("a"))).hasMessageContaining("version 2");
    assertThat(log).exists();
  }

  @Test
  void anInterruptedRunSavesWhatItHas() throws Exception {
    EnrichmentPlan plan = settings.concurrency(1).build().plan(many(30), file);

    assertThatThrownBy(
            () ->
                plan.run(
                    writing("a"),
                    (done, total) -> {
                      if (done == 20) {
                        Thread.currentThread().interrupt();
                      }
                    }))
        .isInstanceOf(InterruptedException.class);

    assertThat(saved().names()).hasSize(20);
    assertThat(folder.toFile().list()).containsExactly("examples.json");
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void answersThatWaitAreAsPrivateAsTheFile() throws Exception {
    var own = PosixFilePermissions.fromString("rw-------");
    Files.createFile(file, PosixFilePermissions.asFileAttribute(own));
    Path log = folder.resolve("examples.json.toolselect-answers");
    List<Object> seen = new ArrayList<>();
    settings.concurrency(1);

    run(
        many(9),
        prompt -> {
          if (Files.exists(log)) {
            seen.add(Files.getPosixFilePermissions(log));
          }
          return writing("a").answer(prompt);
        });

    assertThat(seen).containsOnly(own);
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void aLinkInPlaceOfTheLogIsNotWrittenThrough() throws Exception {
    Path other = Files.writeString(folder.resolve("other"), "mine");
    Files.createSymbolicLink(folder.resolve("examples.json.toolselect-answers"), other);

    assertThatThrownBy(() -> run(TOOLS, writing("a"))).hasMessageContaining("cannot be written");
    assertThat(other).hasContent("mine");
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void theBytesWrittenGrowInStepWithTheTools() throws Exception {
    settings.concurrency(1).queriesPerLanguage(5);
    for (int count : List.of(200, 2_000)) {
      file = folder.resolve(count + ".json");
      EnrichmentPlan plan = settings.build().plan(many(count), file);
      long before = bytesWrittenByThisThread();

      plan.run(writing("a"));

      long bytes = bytesWrittenByThisThread() - before;
      System.out.printf("%s tools: %s bytes for a file of %s%n", count, bytes, Files.size(file));
      assertThat(saved().names()).hasSize(count);
      assertThat(bytes).isBetween(Files.size(file), 6 * Files.size(file));
    }
  }

  private static long bytesWrittenByThisThread() throws IOException {
    return Files.readAllLines(Path.of("/proc/thread-self/io")).stream()
        .filter(line -> line.startsWith("wchar:"))
        .mapToLong(line -> Long.parseLong(line.replaceAll("\\D", "")))
        .sum();
  }
}
