package dev.toolselect.crossmodule;

import dev.toolselect.api.EmbeddingProvider;
import dev.toolselect.onnx.OnnxEmbeddingProvider;
import java.io.IOException;
import java.net.Proxy;
import java.net.ProxySelector;
import java.net.SocketAddress;
import java.net.URI;
import java.util.List;

/** Runs compiled snippets, in a JVM whose working folder and environment are the test's own. */
public final class SnippetRunner {
  public static final EmbeddingProvider MODEL = OnnxEmbeddingProvider.bundled();

  private SnippetRunner() {}

  /** Takes the snippets' packages, and prints "ran" and the name for each that succeeds. */
  public static void main(String[] packages) {
    ProxySelector.setDefault(new LoopbackOnly());
    for (String name : packages) {
      try {
        Class.forName(name + ".Main")
            .getMethod("main", String[].class)
            .invoke(null, (Object) new String[0]);
        System.out.println("ran " + name);
      } catch (ReflectiveOperationException e) {
        System.out.println("FAILED " + name);
        e.printStackTrace(System.out);
      }
    }
    System.exit(0);
  }

  /** HTTP clients ask this before they connect. */
  private static final class LoopbackOnly extends ProxySelector {
    @Override
    public List<Proxy> select(URI uri) {
      if (!List.of("127.0.0.1", "localhost").contains(uri.getHost())) {
        throw new AssertionError("a snippet tried to reach " + uri.getHost());
      }
      return List.of(Proxy.NO_PROXY);
    }

    @Override
    public void connectFailed(URI uri, SocketAddress address, IOException e) {}
  }
}
