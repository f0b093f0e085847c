// Uses a gateway with a composite and a view: through the TypeScript SDK's client, and from the command line.
const assert = require('node:assert/strict');
const { spawn, spawnSync } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { Client } = require('@modelcontextprotocol/sdk/client/index.js');
const { StdioClientTransport } = require('@modelcontextprotocol/sdk/client/stdio.js');
const { StreamableHTTPClientTransport } = require('@modelcontextprotocol/sdk/client/streamableHttp.js');

const env = { ...process.env, XDG_CONFIG_HOME: path.resolve('config'), WRITER: 'w', TOOLSELECT_GATEWAY_TOKEN: 'main' };
const main = ['-XX:TieredStopAtLevel=1', 'dev.toolselect.cli.Main'];
const entry = (name) => `${env.NODE_PATH}/@modelcontextprotocol/server-${name}/dist/index.js`;
fs.mkdirSync('config/toolselect', { recursive: true });
fs.writeFileSync('mcp.yaml', 'a file in the current folder is never read');
fs.writeFileSync('note.txt', 'Buy {{milk}}');
fs.writeFileSync('config/toolselect/mcp.yaml', `
servers:
  files:
    command: sh
    args: [-c, 'echo started >> ${path.resolve('starts')}; exec node ${entry('filesystem')} ${path.resolve('.')}']
    sessionPerClient: false
    overrides: {read_text_file: {parameters: {path: {description: Where the note is}}}}
  memory: {command: node, args: ['${entry('memory')}'], env: {MEMORY_FILE_PATH: '${path.resolve('memory.jsonl')}'}}
composites:
  remember:
    description: Read a note, and remember what it says.
    parameters: {path: {type: string}, as: {type: string}}
    calls:
      note: {tool: files__read_text_file, arguments: {path: "{{path}}"}}
      saved: {tool: memory__create_entities, arguments: {entities: [{name: "{{as}}", entityType: note, observations: ["{{note.content}}"]}]}}
views:
  writer: {mode: direct, token: "\${WRITER}"}
`);

async function remembers(transport, as) {
  const client = new Client({ name: 'test', version: '1' });
  await client.connect(transport);
  const result = await client.callTool({ name: 'remember', arguments: { path: path.resolve('note.txt'), as } });
  assert.deepEqual(result.structuredContent.saved.result.entities, [{ name: as, entityType: 'note', observations: ['Buy {{milk}}'] }]);
  const names = (await client.listTools()).tools.map((tool) => tool.name);
  await client.close();
  return names;
}

function command(...args) {
  const run = spawnSync(env.JAVA, [...main, ...args], { env, encoding: 'utf8' });
  assert.equal(run.status, 0, run.stdout + run.stderr);
  return run.stdout;
}

(async () => {
  const gateway = [...main, 'gateway', '--provider', 'none', '--no-cache'];
  await remembers(new StdioClientTransport({ command: env.JAVA, args: gateway, env }), 'stdio');
  console.log('stdio: a composite');

  fs.rmSync('starts');
  const java = spawn(env.JAVA, [...gateway, '--http', '0', '--learn', '--store', 'store'], { env });
  process.on('exit', () => java.kill());
  let log = '';
  while (!/Serving (\S+) until/.test(log)) log += await once(java.stderr, 'data');
  const url = /Serving (\S+) until/.exec(log)[1];
  const requestInit = { headers: { Authorization: 'Bearer w' } };
  assert.ok((await remembers(new StreamableHTTPClientTransport(new URL(url + '/writer'), { requestInit }), 'http')).includes('remember'));
  console.log('http: a composite in a view');

  for (let i = 0; i < 2; i++) {
    assert.equal(command('call', '--url', url, 'files__read_text_file', JSON.stringify({ path: path.resolve('note.txt') })), 'Buy {{milk}}\n');
  }
  assert.equal(JSON.parse(command('describe', '--url', url, 'files__read_text_file')).inputSchema.properties.path.description, 'Where the note is');
  assert.match(command('servers', '--url', url), /files +running/);
  assert.deepEqual(JSON.parse(command('select', '--url', url, '--provider', 'none', '--top-k', '1', '--json', 'remember a note')).tools, ['remember']);
  assert.equal(fs.readFileSync('starts', 'utf8'), 'started\n');
  console.log('commands: one warm server');

  java.kill();
  await once(java, 'exit');
  assert.match(command('usage', '--store', 'store'), /2 +0 +files__read_text_file[^]*2 +0 +files\n/);
  console.log('usage: the calls');
})().catch((error) => {
  console.error(error);
  process.exit(1);
});
