// An MCP server that misbehaves on request: node odd.mjs FAULT. It speaks stdio, or Streamable HTTP
// if PORT is set. Each start and each "crash" adds a line to the file in JOURNAL.
import { spawn, execFileSync } from "node:child_process";
import fs from "node:fs";
import http from "node:http";
import readline from "node:readline";

const fault = process.argv[2];
const journal = (line) => process.env.JOURNAL && fs.appendFileSync(process.env.JOURNAL, line + "\n");
const stayAlive = () => setTimeout(() => process.exit(), 120_000);
const tool = (name, more) => ({ name, inputSchema: { type: "object" }, ...more });
const added = () => (fs.existsSync(process.env.EXTRA ?? "") ? [fs.readFileSync(process.env.EXTRA, "utf8")] : []);
const seen = [];
const asked = new Map();
const extra = [];
let announce = (message) => process.stdout.write(frame(message) + "\n");

function frame(message) {
  return typeof message === "string" ? message : JSON.stringify({ jsonrpc: "2.0", ...message });
}

const ask = (send, method) =>
  new Promise((resolve) => {
    asked.set(method, resolve);
    send({ id: method, method });
  });

const tools = {
  pid: () => process.pid,
  echo: (args) => args.text,
  launch: () => JSON.stringify([process.argv[3], process.env.WORD]),
  seen: () => JSON.stringify(seen),
  meta: (args, { params }) => JSON.stringify(params._meta),
  headers: (args, { headers }) => JSON.stringify(headers),
  big: (args) => "é".repeat(args.size),
  crash: () => {
    journal("crash");
    process.kill(process.pid, "SIGKILL");
  },
  refuse: (args, { id, send }) => send({ id, error: { code: -32602, message: "no such city", data: { try: "Oslo" } } }),
  exact: (args, { id, send }) =>
    send(`{"jsonrpc":"2.0","id":${id},"result":{"content":[{"type":"video","url":"v"}],"_meta":{"k":1},` +
      `"structuredContent":{"whole":123456789012345678901234567890,"part":0.10000000000000000000000001}}}`),
  endless: () => void process.stdout.write("x".repeat(3 << 20)),
  sized: (args, { id, send }) => {
    const around = `{"jsonrpc":"2.0","id":${id},"result":{"structuredContent":[@0]}}`;
    const room = args.bytes - around.length + 1;
    send(around.replace("@", args.unit.repeat(Math.floor(room / args.unit.length)).padEnd(room)));
  },
  never: (args, { params, send }) =>
    send({ method: "notifications/progress", params: { progressToken: params._meta.progressToken, progress: 1 } }),
  slow: async (args, { params, send }) => {
    for (let progress = 1; progress <= args.steps; progress++) {
      await new Promise((resolve) => setTimeout(resolve, 50));
      send({ method: "notifications/progress", params: { progressToken: params._meta.progressToken, progress } });
    }
    return process.pid;
  },
  ask: async (args, { send }) =>
    JSON.stringify(await Promise.all(["ping", "roots/list", "sampling/createMessage"].map((m) => ask(send, m)))),
  add: (args) => {
    extra.push(args.name);
    if (args.announce) announce({ method: "notifications/tools/list_changed" });
    return "added";
  },
  deaf: (args, { id, send }) => {
    send({ id, result: { content: [{ type: "text", text: String(process.pid) }] } });
    setTimeout(() => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 120_000));
  },
  // Starts a child in a session of its own, and an orphan. Both ignore SIGTERM, as does this process.
  family: () => {
    process.on("SIGTERM", () => {});
    stayAlive();
    const child = spawn("sh", ["-c", "trap '' TERM; exec sleep 120"], { detached: true, stdio: "ignore" });
    const orphan = execFileSync("sh", ["-c", "trap '' TERM; sleep 120 >/dev/null 2>&1 & echo $!"]);
    return `${process.pid} ${child.pid} ${String(orphan).trim()}`;
  },
  // Starts a child that keeps this process's output open.
  heir: () => spawn("sleep", ["120"], { stdio: "inherit" }).pid,
  later: (args, { id, pause }) => pause({ id, result: { content: [{ type: "text", text: "resumed" }] } }),
};

function page(cursor) {
  const at = Number(cursor ?? 0);
  switch (fault) {
    case "pages":
      return { tools: [tool("t" + at)], nextCursor: at < 2 ? String(at + 1) : undefined };
    case "cycle":
      return { tools: [tool("t" + at)], nextCursor: String((at + 1) % 3) };
    case "bottomless":
      return { tools: [tool("t" + at)], nextCursor: String(at + 1) };
    case "malformed": {
      const deep = JSON.parse('{"a":'.repeat(600) + "1" + "}".repeat(600));
      const bad = [null, 7, {}, tool("text", { inputSchema: "x" }), tool("deep", { inputSchema: deep })];
      return { tools: [tool("first"), ...bad, tool("hints", { description: "kept", annotations: 1 }), { name: "bare" }] };
    }
    case "leaky":
      return { tools: [tool("pid", { description: "Uses " + process.env.API_TOKEN })] };
    default:
      return { tools: [...Object.keys(tools), ...extra, ...added()].map((name) => tool(name)) };
  }
}

async function handle(message, context) {
  const { id, method, params } = message;
  const { send } = context;
  if (!method) return asked.get(id)(message.result ?? message.error.code);
  seen.push(method === "notifications/cancelled" ? `cancelled ${params.requestId}` : `${params?.name ?? method} ${id}`);
  if (fault === "noisy") {
    console.log(`got ${JSON.stringify(message)}\n\n[INFO] {\n${JSON.stringify({ id, error: "only a log" })}`);
    process.stderr.write("noise\n".repeat(100_000) + "x".repeat(1 << 20));
  }
  if (id === undefined) return;
  if (fault === "rude") return send({ id, error: { code: -32000, message: "bad token " + process.env.API_TOKEN } });
  if (method === "initialize") {
    const serverInfo = { name: "odd", version: "1" };
    return send({ id, result: { protocolVersion: "2025-06-18", capabilities: { tools: {} }, serverInfo } });
  }
  if (method !== "tools/call") return send({ id, result: method === "tools/list" ? page(params?.cursor) : {} });
  const text = await tools[params.name](params.arguments, { ...context, id, params });
  if (["string", "number"].includes(typeof text)) send({ id, result: { content: [{ type: "text", text: String(text) }] } });
}

let paused;
async function serve(request, response) {
  const stream = () => response.writeHead(200, { "Content-Type": "text/event-stream", "Mcp-Session-Id": process.pid });
  const event = (message) => response.write(`: comment\r\ndata: ${frame(message)}\r\n\r\n`);
  const session = request.headers["mcp-session-id"];
  console.log(request.method, request.url);
  if (request.url === "/moved") return response.writeHead(307, { Location: "/mcp" }).end();
  if (request.url === "/away") return response.writeHead(307, { Location: `http://localhost:${request.socket.localPort}/mcp` }).end();
  if (request.url.startsWith("/locked")) return response.writeHead(401).end("bad " + request.headers.authorization);
  if (session && session !== String(process.pid)) return response.writeHead(404).end();
  if (request.method === "DELETE") return response.end();
  if (request.method === "GET") {
    stream().flushHeaders();
    if (request.headers["last-event-id"] === "7") return event(paused), response.end();
    return (announce = event);
  }
  const message = JSON.parse(Buffer.concat(await request.toArray()));
  if (message.id === undefined || !message.method) response.writeHead(202).end();
  else stream();
  const send = (answer) => {
    event(answer);
    if (!answer.method) response.end();
  };
  const pause = (answer) => {
    paused = answer;
    response.end("id: 7\nretry: 20\ndata:\n\n");
  };
  handle(message, { send, pause, headers: request.headers });
}

journal(process.pid);
if (fault === "second" && fs.readFileSync(process.env.JOURNAL, "utf8").split("\n").length < 3) {
  process.exit(3);
} else if (fault === "hang") {
  stayAlive();
} else if (process.env.PORT) {
  http.createServer(serve).listen(Number(process.env.PORT), "127.0.0.1");
} else {
  readline.createInterface({ input: process.stdin }).on("line", (line) => handle(JSON.parse(line), { send: announce }));
}
