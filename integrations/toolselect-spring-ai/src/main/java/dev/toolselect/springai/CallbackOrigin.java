package dev.toolselect.springai;

import dev.toolselect.core.adapter.Declaration;
import java.lang.reflect.Method;
import org.springframework.ai.tool.ToolCallback;

/** Finds the method or the MCP client behind a callback, which keeps them in private fields. */
final class CallbackOrigin {
  private CallbackOrigin() {}

  static Declaration declaration(ToolCallback tool) {
    if (Accessors.field(tool, "toolMethod") instanceof Method method) {
      return Declaration.of(method, Accessors.field(tool, "toolObject"));
    }
    Object server = Accessors.call(Accessors.field(tool, "mcpClient"), "getServerInfo");
    return Accessors.call(server, "name") instanceof String name
        ? Declaration.ofServer(name)
        : Declaration.NONE;
  }
}
