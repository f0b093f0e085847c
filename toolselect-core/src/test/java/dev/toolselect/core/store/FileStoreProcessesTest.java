package dev.toolselect.core.store;

import static dev.toolselect.core.store.Stores.fileNames;
import static dev.toolselect.core.store.Stores.held;
import static dev.toolselect.core.store.Stores.save;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.toolselect.api.StoreException;
import dev.toolselect.core.Waiting;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(900)
class FileStoreProcessesTest {
  private static final int KILLS = "long".equals(System.getProperty("toolselect.soak")) ? 100 : 4;

  @TempDir Path folder;
  @TempDir Path elsewhere;
  private Path file;
  private Path output;
  private Process child;

  @BeforeEach
  void nameTheFiles() {
    file = folder.resolve("tools.index");
    output = elsewhere.resolve("output");
  }

  @AfterEach
  void kill() throws InterruptedException {
    child.destroyForcibly().waitFor();
  }

  @Test
  void twoProcessesLoseNothingOfEachOthers() throws Exception {
    int own = 30;
    start("write", own);
    FileVectorStore store = FileVectorStore.open(file);
    for (int number = 0; number < own; number++) {
      int seen = number;
      Waiting.eventually(() -> acknowledged() > seen);
      StoreProcess.step(store, number);
      assertThat(held(store, 2 * own)).contains(number, own + number);
    }
    child.getOutputStream().write(0);
    child.getOutputStream().flush();
    assertThat(child.waitFor()).as(this::output).isZero();

    int all = own + acknowledged();
    assertThat(held(store, all)).hasSize(all);
    assertThat(store.state().orElseThrow().read("count").orElseThrow()).hasSize(all);
    assertThat(output()).doesNotContain("WARN");
    assertThat(store.problems()).isEmpty();
  }

  @Test
  void aProcessThatHangsStopsNoReadAndItsLockDiesWithIt() throws Exception {
    FileVectorStore store = FileVectorStore.open(file);
    save(store, 0);
    start("hold", 0);
    Waiting.eventually(() -> output().contains("holding"));
    assertThat(held(FileVectorStore.open(file), 9)).containsExactly(0);

    Thread.currentThread().interrupt();
    assertThatThrownBy(() -> save(store, 1))
        .isInstanceOf(StoreException.class)
        .hasMessageContaining("interrupted while another process held");
    assertThat(Thread.interrupted()).isTrue();

    kill();
    save(store, 2);
    assertThat(held(store, 9)).containsExactly(0, 2);
    assertThat(store.problems()).isEmpty();
  }

  /** Every other kill is aimed at a compaction, and rounds are added until one has hit. */
  @Test
  @Tag("soak")
  void aKillLosesNothingAcknowledged() throws Exception {
    Random random = new Random(9);
    Path rewrite = folder.resolve("tools.index.rewrite");
    FileVectorStore survivor = FileVectorStore.open(file);
    List<Integer> promised = new ArrayList<>();
    int next = 0;
    int round = 0;
    int inCompaction = 0;
    for (; round < KILLS || inCompaction == 0; round++) {
      assertThat(round).as("rounds without a kill in a compaction").isLessThan(KILLS + 100);
      long leftOver = rewrite.toFile().lastModified();
      start("write", next);
      Waiting.eventually(() -> acknowledged() > 0);
      LockSupport.parkNanos(random.nextInt(50_000_000));
      while (round % 2 == 1 && child.isAlive() && rewrite.toFile().lastModified() <= leftOver) {
        Thread.onSpinWait();
      }
      LockSupport.parkNanos(random.nextInt(2_000_000));
      assertThat(child.isAlive()).as(this::output).isTrue();
      kill();
      inCompaction += rewrite.toFile().lastModified() > leftOver ? 1 : 0;

      IntStream.range(next, next + acknowledged()).forEach(promised::add);
      next += acknowledged() + 1;
      for (FileVectorStore store : List.of(FileVectorStore.open(file), survivor)) {
        assertThat(held(store, next)).as("round %d", round).containsAll(promised);
        store.state().orElseThrow().read("ballast").ifPresent(FileStoreProcessesTest::assertWhole);
        assertThat(store.problems()).isEmpty();
      }
      assertThat(fileNames(folder)).noneMatch(name -> name.contains("damaged"));
    }
    System.out.printf(
        "%d kills, %d in a compaction, %d acknowledged vectors%n",
        round, inCompaction, promised.size());
  }

  private static void assertWhole(byte[] ballast) {
    byte[] expected = new byte[StoreProcess.BALLAST];
    Arrays.fill(expected, ballast[0]);
    assertThat(Arrays.mismatch(expected, ballast)).isEqualTo(-1);
  }

  private void start(String task, int number) throws IOException {
    child = StoreProcess.of(List.of(), task, file, number).redirectOutput(output.toFile()).start();
  }

  private int acknowledged() {
    return (int) output().lines().filter(line -> line.startsWith("saved ")).count();
  }

  private String output() {
    try {
      return Files.readString(output);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
