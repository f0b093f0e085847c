package dev.toolselect.benchmarks;

import static dev.toolselect.benchmarks.MarkdownTable.number;

import dev.toolselect.api.EmbeddingProvider;
import dev.toolselect.api.Selection;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.Conversation;
import dev.toolselect.core.ManagedToolSelector;
import dev.toolselect.core.OnFailure;
import dev.toolselect.core.ToolSelectors;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.management.JMException;
import javax.management.ObjectName;

/** Whether memory and threads stay flat while the lists and queries never repeat. */
final class SoakSection {
  private static final int THREADS = 4;
  private static final int LIST_SIZE = 200;
  private static final int TURNS_A_CHAT = 20;

  /** Under the default, so that the caches are full within the first minutes. */
  private static final int CACHED_TOOLS = 2_000;

  private static final Pattern ALLOCATED =
      Pattern.compile("C-Heap outstanding allocations: (\\d+)K");

  private final DataSet set;
  private final ManagedToolSelector selector;
  private final AtomicLong calls = new AtomicLong();
  private volatile boolean running = true;

  private SoakSection(DataSet set, EmbeddingProvider model) {
    this.set = set;
    selector =
        ToolSelectors.builder()
            .embeddingProvider(model)
            .cachedTools(CACHED_TOOLS)
            .learning(true)
            .deadline(Duration.ofMinutes(1))
            .onFailure(OnFailure.THROW)
            .build();
  }

  static List<MarkdownTable> run(Data data, EmbeddingProvider model, int minutes)
      throws IOException, InterruptedException, ExecutionException, JMException {
    MarkdownTable table =
        new MarkdownTable(
            "Soak",
            "Every call has a new query and a list with a new tool. Native memory in use is what glibc has handed out and not got back. Resident is the process's size less the committed heap.",
            "Minute",
            "Calls",
            "Live heap, MB",
            "Native in use, MB",
            "Resident, MB",
            "Threads");
    SoakSection soak = new SoakSection(data.set(Data.SEAL), model);
    ExecutorService pool = Executors.newFixedThreadPool(THREADS);
    List<Future<?>> workers = new ArrayList<>();
    try {
      for (int seed = 0; seed < THREADS; seed++) {
        SplittableRandom random = new SplittableRandom(seed);
        workers.add(pool.submit(() -> soak.work(random)));
      }
      for (int minute = 1; minute <= minutes; minute++) {
        Thread.sleep(Duration.ofMinutes(1).toMillis());
        table.row(
            number(minute, 0),
            number((double) soak.calls.get(), 0),
            number(MemorySection.liveBytes() / 1e6, 1),
            number(allocatedBytes() / 1e6, 1),
            number(residentBytes() / 1e6, 0),
            number(ManagementFactory.getThreadMXBean().getThreadCount(), 0));
      }
    } finally {
      soak.running = false;
      pool.shutdown();
    }
    for (Future<?> worker : workers) {
      worker.get();
    }
    return List.of(table);
  }

  private void work(SplittableRandom random) {
    List<ToolDefinition> tools = new ArrayList<>(set.tools().subList(0, LIST_SIZE));
    while (running) {
      Conversation<ToolDefinition> chat = Conversation.of(selector);
      for (int turn = 0; turn < TURNS_A_CHAT; turn++) {
        long call = calls.incrementAndGet();
        ToolDefinition model = set.tools().get(random.nextInt(set.tools().size()));
        ToolDefinition added = ToolDefinition.builder(model.name() + call).from(model).build();
        tools.set(random.nextInt(LIST_SIZE), added);
        String query = model.description() + " " + call;
        Selection<ToolDefinition> selection = chat.select(query, tools);
        if (selection.tokensAfter() > 0) {
          selector.usage().succeeded(added.name(), query);
        }
      }
    }
  }

  /** Unlike the resident size, this leaves out freed memory that glibc keeps for later. */
  private static double allocatedBytes() throws JMException {
    Object info =
        ManagementFactory.getPlatformMBeanServer()
            .invoke(
                new ObjectName("com.sun.management:type=DiagnosticCommand"), "vmInfo", null, null);
    Matcher allocated = ALLOCATED.matcher(String.valueOf(info));
    return allocated.find() ? 1024 * Double.parseDouble(allocated.group(1)) : Double.NaN;
  }

  private static double residentBytes() throws IOException {
    Path status = Path.of("/proc/self/status");
    List<String> lines = Files.exists(status) ? Files.readAllLines(status) : List.of();
    double resident =
        lines.stream()
            .filter(line -> line.startsWith("VmRSS:"))
            .mapToDouble(line -> 1024 * Double.parseDouble(line.replaceAll("\\D", "")))
            .findFirst()
            .orElse(Double.NaN);
    return resident - ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getCommitted();
  }
}
