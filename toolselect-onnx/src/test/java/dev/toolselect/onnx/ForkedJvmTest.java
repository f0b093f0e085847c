package dev.toolselect.onnx;

import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;

import ai.onnxruntime.OrtEnvironment;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.toolselect.api.EmbeddingProvider;
import dev.toolselect.forked.Application;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.StringJoiner;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ForkedJvmTest {
  @TempDir Path folder;

  @Test
  void runsOnTheModulePathAndExitsCleanlyInMidBatch() throws Exception {
    assertThat(run(folder, 0)).contains("module dev.toolselect.onnx 384", "served 100");
  }

  @Test
  void explainsANativeLibraryThatCannotBeUnpacked() throws Exception {
    assertThat(run(folder.resolve("missing"), 1))
        .contains("IllegalStateException: ONNX Runtime cannot start", "java.io.tmpdir");
  }

  private String run(Path temporaryFolder, int expectedExit) throws Exception {
    Path log = folder.resolve("log");
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-Djava.io.tmpdir=" + temporaryFolder,
                "--module-path",
                pathOf(
                    OnnxEmbeddingProvider.class,
                    EmbeddingProvider.class,
                    NullMarked.class,
                    OrtEnvironment.class,
                    JsonFactory.class,
                    ObjectMapper.class,
                    JsonProperty.class),
                "--add-modules=dev.toolselect.onnx",
                "--limit-modules=dev.toolselect.onnx",
                "--class-path",
                pathOf(Application.class),
                Application.class.getName())
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    try {
      assertThat(process.waitFor(2, MINUTES)).as("the JVM has ended").isTrue();
    } finally {
      process.destroyForcibly();
    }
    String output = Files.readString(log);
    assertThat(process.exitValue()).as(output).isEqualTo(expectedExit);
    return output;
  }

  private static String pathOf(Class<?>... types) throws Exception {
    StringJoiner path = new StringJoiner(File.pathSeparator);
    for (Class<?> type : types) {
      path.add(
          Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI()).toString());
    }
    return path.toString();
  }
}
