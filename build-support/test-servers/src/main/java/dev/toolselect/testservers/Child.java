package dev.toolselect.testservers;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** A process whose output goes to a file, and is shown if it fails. */
final class Child {
  private static final Duration POLL = Duration.ofMillis(20);

  private final List<String> command;
  private final Path log;
  private final Process process;

  Child(List<String> command, Path folder, Path log) throws IOException {
    this.command = command;
    this.log = log;
    this.process =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
  }

  void awaitSuccess(Duration limit) throws IOException {
    if (!endsWithin(limit) || process.exitValue() != 0) {
      throw failure();
    }
  }

  void awaitOutput(String text, Duration limit) throws IOException {
    long start = System.nanoTime();
    while (System.nanoTime() - start < limit.toNanos() && !endsWithin(POLL)) {
      if (output().contains(text)) {
        return;
      }
    }
    throw failure();
  }

  /** Closes its standard input, and waits for it to end. */
  void hangUp(Duration limit) throws IOException {
    process.getOutputStream().close();
    if (!endsWithin(limit)) {
      throw failure();
    }
  }

  private void kill() {
    process.destroyForcibly().onExit().join();
  }

  private boolean endsWithin(Duration limit) throws IOException {
    try {
      return process.waitFor(limit.toNanos(), TimeUnit.NANOSECONDS);
    } catch (InterruptedException e) {
      kill();
      Thread.currentThread().interrupt();
      throw new IOException("interrupted while waiting for " + command, e);
    }
  }

  private IOException failure() throws IOException {
    String what = process.isAlive() ? " took too long" : " ended with " + process.exitValue();
    kill();
    return new IOException(String.join(" ", command) + what + ":\n" + output());
  }

  private String output() throws IOException {
    return new String(Files.readAllBytes(log), UTF_8);
  }
}
