// Drives a gateway with the TypeScript SDK's client, and prints what it saw as JSON.
// Arguments: the npm folder, then a URL, or a command with its arguments.
import { createRequire } from "node:module";
import { join } from "node:path";

const [folder, target, ...args] = process.argv.slice(2);
const load = createRequire(join(folder, "package.json"));
const sdk = (path) => load(`@modelcontextprotocol/sdk/${path}.js`);

const client = new (sdk("client/index").Client)({ name: "test", version: "1" });
const errors = [];
client.onerror = (error) => errors.push(error.message);
const changed = new Promise((resolve) =>
  client.setNotificationHandler(sdk("types").ToolListChangedNotificationSchema, resolve),
);
await client.connect(
  target.startsWith("http://")
    ? new (sdk("client/streamableHttp").StreamableHTTPClientTransport)(new URL(target))
    : new (sdk("client/stdio").StdioClientTransport)({ command: target, args, env: { LANG: "C" } }),
);
const names = async () => (await client.listTools()).tools.map((tool) => tool.name);
const call = (name, input, options) =>
  client.callTool({ name: "call_tool", arguments: { name, arguments: input } }, undefined, options);

const before = await names();
await client.callTool({ name: "search_tools", arguments: { query: "repeat a text", limit: 1 } });
await changed;
const after = await names();
const echo = (await call("shop__echo", { text: "héllo 世界 🙂" })).content[0].text;
const kinds = (await call("shop__photo", {})).content.map((block) => block.type);
const stop = new AbortController();
const progress = [];
const onprogress = (step) => {
  progress.push(step.message);
  stop.abort();
};
await call("shop__wait", {}, { signal: stop.signal, onprogress }).catch(() => {});
await client.ping();
console.log(JSON.stringify({ before, after, echo, kinds, progress, errors }));
await client.close();
