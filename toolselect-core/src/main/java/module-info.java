/** The selection pipeline, its rankers and stores, and the tool file formats. */
@SuppressWarnings("module") // The MCP module is compiled after this one.
module dev.toolselect.core {
  requires transitive dev.toolselect.api;
  requires com.fasterxml.jackson.databind;
  requires com.fasterxml.jackson.dataformat.csv;
  requires com.github.benmanes.caffeine;
  requires jtokkit;
  requires org.slf4j;
  requires static com.fasterxml.jackson.dataformat.toml;
  requires static org.yaml.snakeyaml;

  exports dev.toolselect.core;
  exports dev.toolselect.core.enrich;
  exports dev.toolselect.core.eval;
  exports dev.toolselect.core.format;
  exports dev.toolselect.core.request;
  exports dev.toolselect.core.store;

  // Shared within the project, and no part of the API.
  exports dev.toolselect.core.adapter to
      dev.toolselect.http,
      dev.toolselect.langchain4j,
      dev.toolselect.openai,
      dev.toolselect.springai;
  exports dev.toolselect.core.delivery to
      dev.toolselect.langchain4j,
      dev.toolselect.mcp,
      dev.toolselect.springai;
  exports dev.toolselect.core.guard to
      dev.toolselect.langchain4j,
      dev.toolselect.mcp,
      dev.toolselect.openai,
      dev.toolselect.springai;
  exports dev.toolselect.core.syntax to
      dev.toolselect.mcp;
  exports dev.toolselect.core.text to
      dev.toolselect.mcp;
}
