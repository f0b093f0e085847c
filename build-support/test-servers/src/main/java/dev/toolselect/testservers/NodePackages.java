package dev.toolselect.testservers;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URISyntaxException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The npm packages of this module, installed when a test first needs them. */
public final class NodePackages {
  private static final String LOCK_FILE = "package-lock.json";
  private static final String NPM =
      System.getProperty("os.name").startsWith("Windows") ? "npm.cmd" : "npm";

  private static @Nullable Path installed;

  private NodePackages() {}

  /**
   * Returns the folder that holds an up-to-date {@code node_modules}. Without Node this skips the
   * calling test, or fails it if the environment has {@code CI=true}.
   */
  public static synchronized Path folder() {
    if (installed == null) {
      require("node", System.getenv("CI"));
      Path folder = moduleFolder();
      try {
        install(folder);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      installed = folder;
    }
    return installed;
  }

  static void require(String program, @Nullable String ci) {
    try {
      new ProcessBuilder(program, "--version").start().destroy();
    } catch (IOException e) {
      throw Missing.skip(
          "This test needs Node.js 18 or later, but " + program + " is not on the PATH", ci);
    }
  }

  /** Installs unless the last complete installation was of the same lock file. */
  static void install(Path folder) throws IOException {
    Path wanted = folder.resolve(LOCK_FILE);
    Path stamp = folder.resolve("node_modules/.installed-lock.json");
    Path target = Files.createDirectories(folder.resolve("target"));
    try (FileChannel otherJvms = FileChannel.open(target.resolve("npm.lock"), CREATE, WRITE)) {
      otherJvms.lock();
      if (Files.exists(stamp) && Files.mismatch(stamp, wanted) < 0) {
        return;
      }
      require(NPM, System.getenv("CI"));
      List<String> command = List.of(NPM, "ci", "--ignore-scripts", "--no-audit", "--no-fund");
      new Child(command, folder, target.resolve("npm.log")).awaitSuccess(Duration.ofMinutes(10));
      Files.createDirectories(stamp.getParent());
      Files.copy(wanted, stamp, StandardCopyOption.REPLACE_EXISTING);
    }
  }

  /** The module is never installed, so its classes or jar lie below its own folder. */
  private static Path moduleFolder() {
    Path code;
    try {
      code =
          Path.of(NodePackages.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    } catch (URISyntaxException e) {
      throw new IllegalStateException(e);
    }
    for (Path folder = code; folder != null; folder = folder.getParent()) {
      if (Files.exists(folder.resolve(LOCK_FILE))) {
        return folder;
      }
    }
    throw new IllegalStateException("no " + LOCK_FILE + " in a folder above " + code);
  }
}
