package dev.toolselect.testservers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.opentest4j.TestAbortedException;

class NodePackagesTest {
  @Test
  void aMissingProgramSkipsTheTestButFailsItInCi() {
    assertThatThrownBy(() -> NodePackages.require("no-such-node", null))
        .isInstanceOf(TestAbortedException.class)
        .hasMessageContaining("no-such-node is not on the PATH");
    assertThatThrownBy(() -> NodePackages.require("no-such-node", "true"))
        .isInstanceOf(AssertionError.class);
  }

  @Test
  void theLockFileHasHashesAndNamesNoRegistry() throws IOException {
    assertThat(Files.readString(Path.of("package-lock.json")))
        .contains("\"integrity\"")
        .doesNotContain("\"resolved\"");
  }

  @Test
  void itInstallsOnceForEachLockFile(@TempDir Path folder) throws IOException {
    NodePackages.require("node", System.getenv("CI"));
    String lock = "{\"lockfileVersion\": 3, \"packages\": {\"\": {}}}";
    Path log = folder.resolve("target/npm.log");
    Files.writeString(folder.resolve(".npmrc"), "offline=true\nupdate-notifier=false\n");
    Files.writeString(folder.resolve("package.json"), "{}");
    Files.writeString(folder.resolve("package-lock.json"), lock);
    NodePackages.install(folder);
    Files.delete(log);

    NodePackages.install(folder);
    assertThat(log).doesNotExist();

    Files.writeString(folder.resolve("package-lock.json"), lock + "\n");
    NodePackages.install(folder);
    assertThat(log).exists();
  }
}
