package dev.toolselect.core.store;

import static dev.toolselect.core.Tools.SHOP;
import static dev.toolselect.core.store.Stores.put;
import static dev.toolselect.core.store.Stores.save;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.toolselect.api.SelectionException;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.ManagedToolSelector;
import dev.toolselect.core.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Another process on a file store. It says on standard output what it has done. */
final class StoreProcess {
  /** Enough garbage for a compaction every few writes. */
  static final int BALLAST = 300_000;

  private StoreProcess() {}

  /** Prepares a JVM, started through a wrapper command if there is one. */
  static ProcessBuilder of(List<String> wrapper, String task, Path file, int number) {
    List<String> command = new ArrayList<>(wrapper);
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-XX:-UsePerfData"));
    command.addAll(List.of(StoreProcess.class.getName(), task, file.toString(), "" + number));
    ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
    builder.environment().put("CLASSPATH", System.getProperty("java.class.path"));
    builder.environment().put("LC_MESSAGES", "C");
    return builder;
  }

  static String outputOf(ProcessBuilder builder) throws IOException {
    Process process = builder.start();
    try {
      return new String(process.getInputStream().readAllBytes(), UTF_8);
    } finally {
      process.destroyForcibly();
    }
  }

  /** Saves a vector, adds a byte to the record "count", and makes garbage. */
  static void step(FileVectorStore store, int number) {
    save(store, number);
    System.out.println("saved " + number);
    store
        .state()
        .orElseThrow()
        .update("count", old -> new byte[old.map(bytes -> bytes.length).orElse(0) + 1]);
    byte[] ballast = new byte[BALLAST];
    Arrays.fill(ballast, (byte) number);
    put(store, "ballast", ballast);
  }

  public static void main(String[] args) throws IOException {
    Path file = Path.of(args[1]);
    int number = Integer.parseInt(args[2]);
    FileVectorStore store = FileVectorStore.open(file);
    switch (args[0]) {
      case "write" -> {
        // Until its input has a byte, or at the latest until the test's own JVM is gone.
        ProcessHandle test = ProcessHandle.current().parent().orElseThrow();
        while (System.in.available() == 0 && test.isAlive()) {
          step(store, number++);
        }
      }
      case "hold" -> store.state().orElseThrow().update("held", old -> waitForInput());
      case "fill" -> {
        Stores.selector(store).index().sync(SHOP);
        Path filler = Files.write(file.resolveSibling("filler"), new byte[number]);
        use(store, file);
        Files.delete(filler);
        save(store, 0);
        System.out.println("with space again: " + store.problems());
      }
      default -> use(store, file);
    }
  }

  private static byte[] waitForInput() {
    System.out.println("holding");
    try {
      return System.in.readNBytes(1);
    } catch (IOException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Selects among the stored tools and many new ones, which the disk does not take. */
  private static void use(FileVectorStore store, Path file) throws IOException {
    ManagedToolSelector selector = Stores.selector(store);
    List<ToolDefinition> tools = new ArrayList<>(SHOP);
    tools.addAll(Tools.numbered("extra", 300));
    var selection = Tools.select(selector, "refund", tools);
    System.out.println(
        "best: " + Tools.names(selection).get(0) + ", fallback: " + Tools.reasonOf(selection));
    try {
      selector.index().sync(tools);
    } catch (SelectionException e) {
      System.out.println("sync: " + e.reason());
    }
    store.problems().forEach(problem -> System.out.println("problem: " + problem));
    var status = Stores.selector(FileVectorStore.open(file)).index().status(SHOP);
    System.out.println("stale: " + status.stale());
    System.out.println("files: " + Stores.fileNames(file.getParent()));
  }
}
