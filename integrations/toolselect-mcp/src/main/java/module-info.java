/** Many MCP servers as one searchable catalog, and a gateway to embed. */
@SuppressWarnings("requires-transitive-automatic") // The SDK has no descriptor.
module dev.toolselect.mcp {
  requires transitive dev.toolselect.core;
  requires transitive io.modelcontextprotocol.sdk.mcp.core;
  requires jdk.httpserver;
  requires com.fasterxml.jackson.databind;
  requires java.net.http;
  requires org.slf4j;

  exports dev.toolselect.mcp;
  exports dev.toolselect.mcp.config;
  exports dev.toolselect.mcp.gateway;
}
