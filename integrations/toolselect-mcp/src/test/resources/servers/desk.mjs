// A stdio server with resources, prompts and questions. With "modern" it speaks 2026-07-28, and
// with "bare" it has no tools.
import { createInterface } from "node:readline";

const modern = process.argv.includes("modern");
const META = "io.modelcontextprotocol/";
const MEMO = { uri: "memo://today", name: "today", shade: "blue" };
const QUESTIONS = {
  roots: () => ({ method: "roots/list", params: {} }),
  elicitation: (message) => ({ method: "elicitation/create", params: { message, requestedSchema: { type: "object", properties: {} } } }),
  sampling: (text) => ({ method: "sampling/createMessage", params: { messages: [{ role: "user", content: { type: "text", text } }], maxTokens: 9 } }),
};
const capabilities = { tools: {}, resources: { subscribe: true, listChanged: true }, prompts: {}, completions: {}, logging: {} };
const instructions = "Memos are filed by day.";

const send = (message) => console.log(JSON.stringify({ jsonrpc: "2.0", ...message }));
const say = (text) => ({ content: [{ type: "text", text }] });
const waiting = new Map();
const subscriptions = new Map();
const ask = (question) => new Promise((resolve) => {
  const id = waiting.size;
  waiting.set(id, resolve);
  send({ id, ...question });
});

const tools = {
  echo: (_, params, line) => say(line),
  pid: () => say(String(process.pid)),
  link: () => ({ content: [{ type: "resource_link", ...MEMO }], mood: "calm" }),
  hold: (_, params) => {
    send({ method: "notifications/progress", params: { progressToken: params._meta.progressToken, progress: 1 } });
    return new Promise(() => {});
  },
  log: () => {
    for (const level of ["debug", "error"]) send({ method: "notifications/message", params: { level, data: level } });
    return say("logged");
  },
  touch: () => {
    subscriptions.forEach((id, uri) => send({ method: "notifications/resources/updated", params: { uri, _meta: { [META + "subscriptionId"]: id } } }));
    send({ method: "notifications/resources/list_changed" });
    return say("touched");
  },
  ask: async ({ kind, text = "?" }, { inputResponses, requestState }) => {
    if (!modern) return say(JSON.stringify(await ask(QUESTIONS[kind](text))));
    if (requestState === "asked") return say(JSON.stringify(inputResponses.q));
    return { resultType: "input_required", inputRequests: { q: QUESTIONS[kind](text) }, requestState: "asked" };
  },
};

const methods = {
  [modern ? "server/discover" : "initialize"]: () => ({ protocolVersion: "2025-11-25", capabilities, instructions }),
  "tools/list": () => ({
    tools: Object.keys(process.argv.includes("bare") ? {} : tools).map((name) => (
      { name, inputSchema: { type: "object" }, flavour: { of: name }, annotations: { costHint: 3 } })),
  }),
  "tools/call": (params, line) => tools[params.name](params.arguments, params, line),
  "resources/list": ({ cursor }) => (cursor ? { resources: [MEMO] } : { resources: [], nextCursor: "2" }),
  "resources/templates/list": () => ({ resourceTemplates: [{ uriTemplate: "memo://day/{day}", name: "day" }] }),
  "resources/read": ({ uri }) => uri.startsWith("memo://") && { contents: [{ uri, text: "x".repeat(Number(uri.split("size/")[1] ?? 0)) || `read ${uri}` }] },
  "resources/subscribe": ({ uri }) => subscriptions.set(uri, 0) && {},
  "resources/unsubscribe": ({ uri }) => (subscriptions.delete(uri), {}),
  "subscriptions/listen": ({ notifications }, line) => {
    const { id } = JSON.parse(line);
    notifications.resourceSubscriptions?.forEach((uri) => subscriptions.set(uri, id));
    send({ method: "notifications/subscriptions/acknowledged", params: { notifications, _meta: { [META + "subscriptionId"]: id } } });
    return new Promise(() => {});
  },
  "prompts/list": () => ({ prompts: [{ name: "plan" }] }),
  "prompts/get": ({ name }) => name === "plan" && { messages: [{ role: "user", content: { type: "resource", resource: { uri: MEMO.uri, text: "" } } }] },
  "completion/complete": ({ ref }) => ({ completion: { values: [ref.name ?? ref.uri] } }),
  "logging/setLevel": () => ({}),
};

createInterface({ input: process.stdin }).on("line", async (line) => {
  const { id, method, params = {}, result, error } = JSON.parse(line);
  if (method === undefined) return waiting.get(id)(result ?? error);
  if (id === undefined) return;
  const answer = await methods[method]?.(params, line);
  send(answer ? { id, result: answer } : { id, error: { code: methods[method] ? -32002 : -32601, message: "None" } });
});
