// Serves features.mjs over Streamable HTTP on a free loopback port, and prints the address.
//
// Usage: node server.mjs 2025-11-25|2026-07-28
import { randomUUID } from "node:crypto";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { INVALID_PARAMS, RpcError, SESSION, STATELESS, methods } from "./features.mjs";

const version = process.argv[2];
const INFO = { name: "toolselect-conformance-fixture", version: "1" };
const META = "io.modelcontextprotocol/";
const LEVELS = ["debug", "info", "notice", "warning", "error", "critical", "alert", "emergency"];
const CAPABILITIES = { tools: {}, prompts: {}, resources: {}, completions: {}, logging: {} };

const refusal = (status, code, message, data) => new RpcError(code, message, { status, data });

/** The response to one request: JSON, unless something is sent before the answer. */
class Reply {
  constructor(response, id) {
    Object.assign(this, { response, id });
  }

  event(fields) {
    if (!this.response.headersSent) {
      this.response.writeHead(200, { "Content-Type": "text/event-stream" });
    }
    this.response.write(`${fields}\n\n`);
  }

  send(message, eventId) {
    const data = JSON.stringify({ jsonrpc: "2.0", ...message });
    this.event(`${eventId ? `id: ${eventId}\n` : ""}data: ${data}`);
  }

  end(outcome, status = 200) {
    const answer = { jsonrpc: "2.0", id: this.id ?? null, ...outcome };
    if (this.response.headersSent) {
      this.send(answer);
      this.response.end();
    } else {
      this.response.writeHead(status, { "Content-Type": "application/json" });
      this.response.end(JSON.stringify(answer));
    }
  }
}

function run(handlers, { method, params = {} }, reply, logLevel, call, unknownStatus) {
  if (!Object.hasOwn(handlers, method)) throw refusal(unknownStatus, -32601, "No such method.");
  const progressToken = params._meta?.progressToken;
  return handlers[method](params, {
    ...call,
    params,
    log(level, data) {
      if (logLevel && LEVELS.indexOf(level) >= LEVELS.indexOf(logLevel)) {
        reply.send({ method: "notifications/message", params: { level, data } });
      }
    },
    progress(progress, total) {
      if (progressToken !== undefined) {
        reply.send({ method: "notifications/progress", params: { progressToken, progress, total } });
      }
    },
  });
}

const sessions = new Map();

async function inSession({ method: verb, headers }, message, reply) {
  const { response } = reply;
  if (message.method === "initialize") {
    const id = randomUUID();
    const { capabilities } = message.params;
    sessions.set(id, { capabilities, level: "info", questions: new Map(), undelivered: new Map() });
    response.setHeader("Mcp-Session-Id", id);
    const offered = { ...CAPABILITIES, resources: { subscribe: true } };
    return reply.end({ result: { protocolVersion: version, capabilities: offered, serverInfo: INFO } });
  }
  const id = headers["mcp-session-id"];
  const session = sessions.get(id);
  if (!session) throw refusal(id ? 404 : 400, -32600, "Session not found.");
  if (verb === "DELETE") {
    sessions.delete(id);
    return response.end();
  }
  if (verb === "GET") {
    const answer = session.undelivered.get(headers["last-event-id"]);
    if (!answer) return response.writeHead(405).end();
    reply.send(await answer, randomUUID());
    return response.end();
  }
  if (message.id === undefined || !message.method) {
    session.questions.get(message.id)?.(message);
    return response.writeHead(202).end();
  }

  const answer = Promise.withResolvers();
  const start = randomUUID();
  reply.event(`id: ${start}\nretry: 100\ndata: `);
  const call = {
    capabilities: session.capabilities,
    async ask(request) {
      const id = randomUUID();
      reply.send({ id, ...request });
      const { result, error } = await new Promise((resolve) => session.questions.set(id, resolve));
      if (error) throw new RpcError(error.code, error.message);
      return result;
    },
    hangUp() {
      session.undelivered.set(start, answer.promise);
      response.end();
    },
  };
  const handlers = {
    ...methods(SESSION),
    ping: () => ({}),
    "resources/subscribe": () => ({}), // No resource ever changes, so there is nothing to note.
    "resources/unsubscribe": () => ({}),
    "logging/setLevel": ({ level }) => {
      session.level = level;
      return {};
    },
  };
  const result = await run(handlers, message, reply, session.level, call, 200);
  answer.resolve({ id: message.id, result });
  if (!response.writableEnded) reply.end({ result });
}

const listeners = new Set();

function decoded(header) {
  const base64 = /^=\?base64\?(.*)\?=$/.exec(header)?.[1];
  if (base64 === undefined) return header;
  const bytes = Buffer.from(base64, "base64");
  return bytes.toString("base64") === base64 ? bytes.toString() : null;
}

function checkHeaders(headers, { method, params }) {
  const expected = {
    "mcp-protocol-version": params._meta[`${META}protocolVersion`],
    "mcp-method": method,
    "mcp-name": params.name ?? params.uri,
  };
  const schema = method === "tools/call" ? STATELESS.tools[params.name]?.inputSchema : undefined;
  for (const [name, { "x-mcp-header": header }] of Object.entries(schema?.properties ?? {})) {
    if (header) expected[`mcp-param-${header.toLowerCase()}`] = params.arguments?.[name];
  }
  for (const [name, value] of Object.entries(expected)) {
    if (value !== undefined && decoded(headers[name]) !== value) {
      throw refusal(400, -32020, `The header ${name} differs from the body.`);
    }
  }
}

function listen({ id, params }, reply) {
  const { toolsListChanged, promptsListChanged } = params.notifications ?? {};
  const notifications = { toolsListChanged, promptsListChanged };
  const _meta = { [`${META}subscriptionId`]: id };
  const listener = (list) => {
    if (notifications[`${list}ListChanged`]) {
      reply.send({ method: `notifications/${list}/list_changed`, params: { _meta } });
    }
  };
  reply.send({ method: "notifications/subscriptions/acknowledged", params: { _meta, notifications } });
  listeners.add(listener);
  reply.response.on("close", () => listeners.delete(listener));
}

async function withoutSession({ method: verb, headers }, message, reply) {
  if (verb !== "POST") return reply.response.writeHead(405).end();
  if (message.id === undefined) return reply.response.writeHead(202).end();
  const meta = message.params?._meta ?? {};
  const requested = meta[`${META}protocolVersion`];
  const capabilities = meta[`${META}clientCapabilities`];
  if (!requested || !capabilities) {
    throw refusal(400, INVALID_PARAMS, "_meta lacks the version or the capabilities.");
  }
  checkHeaders(headers, message);
  if (requested !== version) {
    throw refusal(400, -32022, "Unsupported version.", { requested, supported: [version] });
  }
  if (message.method === "subscriptions/listen") return listen(message, reply);

  const changing = { listChanged: true };
  const handlers = {
    ...methods(STATELESS),
    "server/discover": () => ({
      supportedVersions: [version],
      capabilities: { ...CAPABILITIES, tools: changing, prompts: changing },
    }),
  };
  const call = { capabilities, changed: (list) => listeners.forEach((tell) => tell(list)) };
  const result = await run(handlers, message, reply, meta[`${META}logLevel`], call, 404);
  const caching = /\/(list|read|discover)$/.test(message.method) && { ttlMs: 0, cacheScope: "public" };
  const _meta = { [`${META}serverInfo`]: INFO };
  reply.end({ result: { resultType: "complete", ...caching, ...result, _meta } });
}

const serve = { "2025-11-25": inSession, "2026-07-28": withoutSession }[version];
if (!serve) throw new Error("Usage: node server.mjs 2025-11-25|2026-07-28");

const server = createServer(async (request, response) => {
  const reply = new Reply(response);
  try {
    const { host, origin = `http://${host}` } = request.headers;
    if (!/^(127\.0\.0\.1|localhost):\d+$/.test(host) || origin !== `http://${host}`) {
      throw refusal(403, -32600, "The Host or Origin is not this server's.");
    }
    const message = request.method === "POST" ? await json(request) : {};
    reply.id = message.id;
    await serve(request, message, reply);
  } catch ({ code, message, data, status }) {
    reply.end({ error: { code: Number.isInteger(code) ? code : -32603, message, data } }, status);
  }
});
server.listen(0, "127.0.0.1", () => console.log(`http://127.0.0.1:${server.address().port}/mcp`));
