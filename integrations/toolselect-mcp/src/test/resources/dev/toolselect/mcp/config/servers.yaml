mcpServers:
  files:
    command: npx
    args: [-y, server-filesystem, /données/Müller]
    cwd: /données
    env:
      GREETING: ¡hola!
      PORT: 8080
    callTimeout: 90s
    exclude:
      - write_*
    overrides:
      read_file:
        name: read
        parameters:
          head: {default: 10}
  issues:
    url: http://127.0.0.1:1/mcp
    headers:
      Authorization: Bearer ${TOKEN:-none}
  old:
    command: old
    disabled: true
alwaysExpose: [read]
views:
  safe:
    maxRisk: read_only
