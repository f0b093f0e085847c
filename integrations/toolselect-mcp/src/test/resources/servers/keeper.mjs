// A stdio server that keeps state, asks for roots once, and works on after its calls have returned.
// It writes each start and each answer that it gets to the file in JOURNAL. With "deaf" it does not
// ask for roots again when they change, and with "lazy" it first asks in the tool "firstFolder".
import fs from "node:fs";
import { createInterface } from "node:readline";

const journal = (line) => fs.appendFileSync(process.env.JOURNAL, line + "\n");
const send = (message) => console.log(JSON.stringify({ jsonrpc: "2.0", ...message }));
const waiting = [];
const ask = (method, params) => new Promise((resolve) => send({ id: waiting.push(resolve) - 1, method, params }));
const askUser = (message) => ask("elicitation/create", { message, requestedSchema: { type: "object", properties: {} } });
const log = (data) => send({ method: "notifications/message", params: { level: "error", data } });
const exists = async (file) => {
  while (!fs.existsSync(file)) await new Promise((resolve) => setTimeout(resolve, 20).unref());
};
const released = () => (fs.existsSync(process.env.JOURNAL + ".new") ? ["new"] : []);

let declared, roots;
const notes = [];
const fetchRoots = async () => declared.roots && (roots = (await ask("roots/list", {})).roots);

const tools = {
  pid: () => process.pid,
  declared: () => Object.keys(declared).sort().join(),
  folder: () => roots?.[0]?.uri ?? "none",
  firstFolder: async () => (roots?.length || (await fetchRoots()), tools.folder()),
  note: ({ text }) => (notes.push(text), notes.join()),
  ask: async ({ text }) => (log(text), JSON.stringify(await askUser(text))),
  job: ({ text, after }) => (exists(after).then(() => tools.ask({ text })), "started"),
  hold: async ({ until }, { progressToken }) => {
    send({ method: "notifications/progress", params: { progressToken, progress: 1 } });
    await exists(until);
    return "released";
  },
  unlock: ({ text }) => {
    tools[text] = () => "unlocked";
    send({ method: "notifications/tools/list_changed" });
    send({ method: "notifications/prompts/list_changed" });
    return "done";
  },
};

const methods = {
  initialize: ({ capabilities }) => {
    declared = capabilities;
    return { protocolVersion: "2025-11-25", capabilities: { tools: { listChanged: true }, prompts: {}, logging: {} } };
  },
  "notifications/initialized": () => process.argv.includes("lazy") || fetchRoots(),
  "notifications/roots/list_changed": () => process.argv.includes("deaf") || fetchRoots(),
  "tools/list": () => ({ tools: [...Object.keys(tools), ...released()].map((name) => ({ name, inputSchema: { type: "object" } })) }),
  "tools/call": async ({ name, arguments: given, _meta }) => ({ content: [{ type: "text", text: String(await tools[name](given, _meta)) }] }),
  "prompts/list": () => ({ prompts: ["plan", ...notes].map((name) => ({ name })) }),
};

journal(`started ${process.pid}`);
createInterface({ input: process.stdin }).on("line", async (line) => {
  const { id, method, params, result, error } = JSON.parse(line);
  if (method === undefined) return journal(`answered ${JSON.stringify(result ?? error)}`), waiting[id](result ?? error);
  const answer = (await methods[method]?.(params)) ?? {};
  if (id !== undefined) send({ id, result: answer });
});
