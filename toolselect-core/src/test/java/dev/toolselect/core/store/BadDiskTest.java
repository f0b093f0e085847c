package dev.toolselect.core.store;

import static dev.toolselect.core.Tools.SHOP;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** A real selector in a process of its own, whose writes the kernel refuses. */
@EnabledOnOs(OS.LINUX)
@Timeout(300)
class BadDiskTest {
  @TempDir Path folder;
  private Path file;

  @BeforeEach
  void storeTheShop() throws IOException {
    file = folder.resolve("tools.index");
    Stores.selector(FileVectorStore.open(file)).index().sync(SHOP);
    Files.delete(folder.resolve("tools.index.lock"));
  }

  @AfterEach
  void allowCleaningUp() throws IOException {
    Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwx------"));
  }

  @Test
  void aFullDisk() throws Exception {
    // The mount is seen only by the child, and goes with it.
    String mount = "mount -t tmpfs -o size=256k tmpfs \"$0\" && exec \"$@\"";
    List<String> smallDisk = List.of("unshare", "-rm", "sh", "-c", mount, folder.toString());
    assumeTrue(works(smallDisk), "this system does not let a process mount a disk of its own");
    String output = StoreProcess.outputOf(StoreProcess.of(smallDisk, "fill", file, 200_000));
    assertSurvives(output, "No space left on device", "free some space", 0);
    assertThat(output).contains("with space again: []");
  }

  /** Fails in mid-write as a full disk does, and needs no privilege. */
  @Test
  void aLimitOnFileSize() throws IOException {
    List<String> limited = List.of("sh", "-c", "ulimit -f 80 && exec \"$@\"", "sh");
    String output = StoreProcess.outputOf(StoreProcess.of(limited, "use", file, 0));
    assertSurvives(output, "File too large", "free some space", 0);
    assertThat(FileVectorStore.open(file).problems()).isEmpty();
  }

  @Test
  void aReadOnlyFolder() throws IOException {
    String output = useReadOnly();
    assertSurvives(output, "Permission denied", "make its folder writable", 0);
    assertThat(output).contains("files: [tools.index]");
  }

  @Test
  void damageInAReadOnlyFolder() throws IOException {
    byte[] damaged = Files.readAllBytes(file);
    Arrays.fill(damaged, 50, 60, (byte) 0xff);
    Files.write(file, damaged);
    String output = useReadOnly();
    assertSurvives(output, "Permission denied", "make its folder writable", 1);
    assertThat(output).containsPattern("problem: .* is damaged.* cannot be set aside yet");
    assertThat(file).hasBinaryContent(damaged);
  }

  private String useReadOnly() throws IOException {
    Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("r-x------"));
    // Root ignores permissions, unless it gives that power up.
    List<String> wrapper =
        Files.isWritable(folder)
            ? List.of("setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override")
            : List.of();
    return StoreProcess.outputOf(StoreProcess.of(wrapper, "use", file, 0));
  }

  private void assertSurvives(String output, String cause, String remedy, int stale) {
    assertThat(output)
        .contains("best: process_refund, fallback: null", "sync: STORE_FAILED", "stale: " + stale)
        .containsPattern("WARN .*cannot be written.*" + cause + ".*" + remedy)
        .containsPattern("problem: .*tools.index cannot be written.*" + cause + ".*" + remedy);
  }

  private static boolean works(List<String> wrapper) throws InterruptedException {
    List<String> command = new ArrayList<>(wrapper);
    command.add("true");
    try {
      return new ProcessBuilder(command).start().waitFor() == 0;
    } catch (IOException e) {
      return false;
    }
  }
}
