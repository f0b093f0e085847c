// Drives the gateway with the TypeScript SDK's client, and prints the name of each check that passes.
const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { Client } = require('@modelcontextprotocol/sdk/client/index.js');
const { StdioClientTransport } = require('@modelcontextprotocol/sdk/client/stdio.js');
const { StreamableHTTPClientTransport } = require('@modelcontextprotocol/sdk/client/streamableHttp.js');

const TEXT = 'Grüße, 世界 🌍';
const project = path.resolve('café 工具');
const env = { ...process.env, GREETING: TEXT, XDG_CACHE_HOME: path.resolve('cache') };
const real = (name) => ({
  command: 'node',
  args: [`\${NODE_PATH}/@modelcontextprotocol/server-${name}/dist/index.js`],
});
const faulty = (fault) => ({ command: 'node', args: [path.join(__dirname, 'small-server.cjs'), fault], startTimeout: '1h' });
const servers = {
  // A project's servers run in its folder.
  files: { command: './fs', args: ['${workspaceFolder}'] },
  memory: { ...real('memory'), env: { MEMORY_FILE_PATH: '${workspaceFolder}/mémoire.jsonl' } },
  everything: { ...real('everything'), env: { GREETING: '${GREETING}' } },
};

/** Saves a config as Notepad's "Unicode", and returns Java's arguments for it. */
function gateway(file, mcpServers, ...options) {
  const config = path.join(project, file);
  fs.writeFileSync(config, '\uFEFF' + JSON.stringify({ mcpServers }, null, 2).replaceAll('\n', '\r\n'), 'utf16le');
  return ['-XX:TieredStopAtLevel=1', 'dev.toolselect.cli.Main', 'gateway', '--config', config, ...options];
}

function processes() {
  return fs.readdirSync('/proc').filter(Number).flatMap((pid) => {
    try {
      const [state, parent] = fs.readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ').pop().split(' ');
      return state === 'Z' ? [] : [{ pid: +pid, parent: +parent }];
    } catch {
      return []; // It has just ended.
    }
  });
}
const descendants = (pid, all = processes()) =>
  all.filter((each) => each.parent === pid).flatMap((each) => [each.pid, ...descendants(each.pid, all)]);
const running = (java, word) =>
  descendants(java.pid).find((pid) => fs.readFileSync(`/proc/${pid}/cmdline`, 'utf8').includes(word));

async function until(what, condition) {
  for (const end = Date.now() + 60000; !(await condition()); await sleep(100)) {
    assert.ok(Date.now() < end, `timed out: ${what}`);
  }
}

async function connect(transport) {
  const client = new Client({ name: 'test', version: '1' });
  await client.connect(transport);
  const use = (name, args, options) => client.callTool({ name, arguments: args }, undefined, options);
  const call = (name, args, options) => use('call_tool', { name, arguments: args }, options);
  const textOf = (result) => {
    assert.ok(!result.isError, JSON.stringify(result));
    return result.content.map((part) => part.text).join('\n');
  };
  const finds = async (query, name) => textOf(await use('search_tools', { query, limit: 5 })).includes(`"${name}"`);
  return { client, call, finds, text: async (name, args) => textOf(await call(name, args)) };
}

async function searchesAndCalls({ client, call, finds, text }, label) {
  assert.deepEqual((await client.listTools()).tools.map((tool) => tool.name), ['search_tools', 'call_tool']);
  await until('files', () => finds('save some text in a new file', 'files__write_file'));
  await until('memory', () => finds('add people to the knowledge graph', 'memory__create_entities'));
  await until('everything', () => finds('what is 2 plus 3', 'everything__get-sum'));

  const note = path.join(project, `résumé ${label}.txt`);
  await text('files__write_file', { path: note, content: TEXT });
  assert.equal(fs.readFileSync(note, 'utf8'), TEXT);
  assert.equal(await text('files__read_text_file', { path: note }), TEXT);
  await text('memory__create_entities', { entities: [{ name: label + TEXT, entityType: 't', observations: [] }] });
  assert.ok(fs.readFileSync(path.join(project, 'mémoire.jsonl'), 'utf8').includes(label + TEXT));
  assert.equal(await text('everything__echo', { message: TEXT }), `Echo: ${TEXT}`);
  const seen = JSON.parse(await text('everything__get-env', {}));
  assert.equal(seen.GREETING, TEXT);
  assert.equal(seen.TOOLSELECT_GATEWAY_TOKEN, undefined);
  assert.ok((await call('everything__get-tiny-image', {})).content.some((part) => part.type === 'image'));
  console.log(`${label}: searches and calls`);
}

async function leavesNothing(java, stop, status, label) {
  const started = descendants(java.pid);
  assert.ok(started.length >= 3);
  const exit = once(java, 'exit');
  stop();
  assert.equal((await exit)[0], status);
  await until('no descendant', () => !processes().some((each) => started.includes(each.pid)));
  console.log(`${label}: leaves no process`);
}

async function overStdio() {
  const all = { hang: faulty('hang'), flood: faulty('flood'), cursor: faulty('cursor'), ...servers };
  const transport = new StdioClientTransport({ command: env.JAVA, args: gateway('.mcp.json', all), env });
  const session = await connect(transport);
  const { client, call, text } = session;
  // The transport's own close() sends SIGTERM soon after it closes stdin.
  const java = transport._process;
  const strayOutput = [];
  client.onerror = (error) => error instanceof SyntaxError && strayOutput.push(error);
  await searchesAndCalls(session, 'stdio');

  for (const name of ['flood__echo', 'cursor__echo']) {
    await until(name, async () => !(await call(name, { text: TEXT })).isError);
  }
  await until('the hanging server', () => running(java, 'grandchild'));
  console.log('stdio: faulty servers hold up nothing');

  const victim = running(java, 'server-everything');
  let kills = 0;
  const onprogress = () => kills++ || process.kill(victim, 'SIGKILL');
  const cut = await call('everything__trigger-long-running-operation', { duration: 600, steps: 3000 }, { onprogress });
  assert.ok(kills > 0 && cut.isError, JSON.stringify(cut));
  assert.equal(await text('everything__echo', { message: 'again' }), 'Echo: again');
  console.log('stdio: a killed server costs one call');

  await leavesNothing(java, () => java.stdin.end(), 0, 'stdio');
  assert.deepEqual(strayOutput, []);
}

async function overHttp() {
  const args = gateway('.mcp.json', servers, '--http', '0', '--exclude', '*move_file', '--learn');
  const java = spawn(env.JAVA, args, { env: { ...env, TOOLSELECT_GATEWAY_TOKEN: 'sesame' } });
  process.on('exit', () => java.kill());
  let [out, err] = ['', ''];
  java.stdout.on('data', (data) => (out += data));
  java.stderr.on('data', (data) => (err += data, process.stderr.write(data)));
  await until('an address', () => / until Ctrl-C/.test(err));
  const url = new URL(/Serving (http:\/\/127\.0\.0\.1\S+)/.exec(err)[1]);
  await assert.rejects(connect(new StreamableHTTPClientTransport(url)), { code: 401 });
  const requestInit = { headers: { Authorization: 'Bearer sesame' } };
  const session = await connect(new StreamableHTTPClientTransport(url, { requestInit }));

  assert.ok(await session.finds('save some text in a new file', 'files__write_file'));
  assert.deepEqual(descendants(java.pid), []);
  console.log('http: a warm cache starts no server');

  await searchesAndCalls(session, 'http');
  const source = path.join(project, 'résumé http.txt');
  assert.ok((await session.call('files__move_file', { source, destination: source + '2' })).isError);
  assert.ok(fs.existsSync(source));
  assert.doesNotMatch(err, /no tool matches/);
  console.log('http: an excluded tool cannot be called');

  await leavesNothing(java, () => java.kill('SIGTERM'), 143, 'http');
  await session.client.close();
  assert.equal(out, '');
}

fs.mkdirSync(project);
const launcher = `#!/bin/sh\nexec node '${env.NODE_PATH}/@modelcontextprotocol/server-filesystem/dist/index.js' "$@"\n`;
fs.writeFileSync(path.join(project, 'fs'), launcher, { mode: 0o755 });
// A JVM under the C locale could not delete it.
process.on('exit', () => fs.rmSync(project, { recursive: true }));
overStdio().then(overHttp).catch((error) => {
  console.error(error);
  process.exit(1);
});
