package dev.toolselect.mcp.connection;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.toolselect.mcp.shared.Threads;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * A child and its descendants, which end together, at the latest when the JVM does.
 *
 * <p>A process whose parent has died is nobody's descendant. It is found in two ways: by having
 * been seen earlier, and on Linux by its session, which {@link ProcessLauncher} makes the child's
 * own.
 *
 * <ul>
 *   <li>On {@code close()}, when idle and after a crash, the child's input is closed. Half a second
 *       later it and its descendants are signalled, and a second after that killed. When the JVM
 *       shuts down, this begins at the signal.
 *   <li>Descendants are noted every few seconds. On Linux with {@code setsid}, orphans are also
 *       found by their session. One that leaves both its parent and the session between two looks
 *       is missed. If the JVM is killed, children only see their input close.
 * </ul>
 */
final class ProcessTree {
  private static final Duration AFTER_END_OF_INPUT = Duration.ofMillis(500);
  private static final Duration AFTER_SIGNAL = Duration.ofSeconds(1);
  private static final int KILL_ROUNDS = 3;
  private static final boolean HAS_PROC = Files.isReadable(Path.of("/proc/self/stat"));

  private static final Set<ProcessTree> LIVE = new HashSet<>();
  private static @Nullable Thread hook;
  private static boolean exiting;

  final Process root;
  private final Set<ProcessHandle> members = ConcurrentHashMap.newKeySet();

  private ProcessTree(Process root) {
    this.root = root;
    members.add(root.toHandle());
  }

  static ProcessTree start(ProcessBuilder builder) throws Failure {
    synchronized (LIVE) {
      try {
        if (exiting) {
          throw new IllegalStateException();
        }
        if (hook == null) {
          Thread added = Threads.named("all", "exit").newThread(ProcessTree::endAll);
          Runtime.getRuntime().addShutdownHook(added);
          hook = added;
        }
        ProcessTree tree = new ProcessTree(builder.start());
        LIVE.add(tree);
        return tree;
      } catch (IllegalStateException e) {
        throw new Failure("was not started, because the JVM is shutting down");
      } catch (IOException e) { // Its own message quotes the command, but its cause's does not.
        throw new Failure(
            "could not be started"
                + (e.getCause() == null ? "" : ": " + e.getCause().getMessage()));
      } finally {
        dropUnusedHook();
      }
    }
  }

  /** Notes the present descendants. */
  void trackDescendants() {
    members.removeIf(member -> !member.isAlive());
    Set<ProcessHandle> found = new HashSet<>();
    for (ProcessHandle member : List.copyOf(members)) {
      if (member.parent().filter(members::contains).isEmpty()) {
        member.descendants().forEach(found::add);
      }
    }
    members.addAll(found);
  }

  /** Asks by closing the input, then by a signal, and then kills. */
  void end(Runnable closeInput) {
    trackDescendants();
    closeInput.run();
    Threads.await(() -> !root.isAlive(), AFTER_END_OF_INPUT);
    terminate();
  }

  private synchronized void terminate() {
    for (int round = 0; round <= KILL_ROUNDS && anyRunning(); round++) {
      members.forEach(round == 0 ? ProcessHandle::destroy : ProcessHandle::destroyForcibly);
      Threads.await(() -> members.stream().noneMatch(ProcessTree::runs), AFTER_SIGNAL);
    }
    synchronized (LIVE) {
      LIVE.remove(this);
      dropUnusedHook();
    }
  }

  private boolean anyRunning() {
    if (HAS_PROC) {
      String session = Long.toString(root.pid());
      ProcessHandle.allProcesses().filter(p -> session.equals(stat(p, 3))).forEach(members::add);
    }
    trackDescendants();
    return members.stream().anyMatch(ProcessTree::runs);
  }

  /** In a container without an init process, an orphan that has ended stays a zombie. */
  private static boolean runs(ProcessHandle process) {
    return process.isAlive() && !(HAS_PROC && stat(process, 0).equals("Z"));
  }

  /** Returns a field that follows the name: state, parent, group, session. */
  private static String stat(ProcessHandle process, int field) {
    try {
      String line = Files.readString(Path.of("/proc/" + process.pid() + "/stat"), ISO_8859_1);
      String[] fields = line.substring(line.lastIndexOf(')') + 1).strip().split(" ", field + 2);
      return field < fields.length ? fields[field] : "";
    } catch (IOException gone) {
      return "";
    }
  }

  private static void endAll() {
    List<Runnable> endings;
    synchronized (LIVE) {
      exiting = true;
      endings = LIVE.stream().<Runnable>map(tree -> tree::terminate).toList();
    }
    Threads.runAll(endings);
  }

  /** A hook that stays would keep a web application's classes loaded. */
  private static void dropUnusedHook() {
    if (LIVE.isEmpty() && hook != null) {
      try {
        Runtime.getRuntime().removeShutdownHook(hook);
        hook = null;
      } catch (IllegalStateException e) {
        exiting = true;
      }
    }
  }
}
