// Runs the application's jar against a loopback OpenAI, once with the defaults and once with
// another provider and store, and asks its Actuator over HTTP.
// Usage: node check.mjs JAR
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";

const KEY = "sk-must-not-show";
let sent;
let embedded;

function vector(text) {
  const values = Array(256).fill(0.001);
  for (const word of text.toLowerCase().match(/[a-z]+/g) ?? []) {
    values[createHash("sha256").update(word).digest()[0]] += 1;
  }
  return values;
}

const openai = createServer(async (request, response) => {
  const body = await json(request);
  const answer = { id: "1", created: 1, model: body.model, usage: { prompt_tokens: 1, completion_tokens: 1, total_tokens: 2 } };
  if (request.url.endsWith("/embeddings")) {
    const texts = [body.input].flat();
    embedded.push(...texts);
    answer.data = texts.map((text, index) => ({ object: "embedding", index, embedding: vector(text) }));
  } else {
    sent = body.tools.map((tool) => tool.function.name);
    answer.choices = [{ index: 0, finish_reason: "stop", message: { role: "assistant", content: "Done." } }];
  }
  response.setHeader("content-type", "application/json").end(JSON.stringify(answer));
}).listen(0, "127.0.0.1");
await once(openai, "listening");
const address = `http://127.0.0.1:${openai.address().port}/v1`;

async function run(model, ...properties) {
  sent = undefined;
  embedded = [];
  const settings = [
    "server.address=127.0.0.1", "server.port=0",
    "management.endpoints.web.exposure.include=health,metrics,toolselect",
    "management.endpoint.health.show-details=always",
    `spring.ai.openai.base-url=${address}`, "spring.ai.openai.api-key=test",
    ...properties,
  ];
  const app = spawn("java", ["-XX:TieredStopAtLevel=1", "-jar", process.argv[2], ...settings.map((s) => `--${s}`)]);
  const ended = once(app, "close");
  let log = "";
  for (const stream of [app.stdout, app.stderr]) stream.on("data", (text) => (log += text));
  const until = async (what, test) => {
    for (let tries = 0; !(await test()); tries++) {
      assert(tries < 1200 && app.exitCode === null, `waited in vain for ${what}`);
      await sleep(100);
    }
  };
  try {
    const port = () => log.match(/started on port (\d+)/)?.[1];
    const get = async (path) => (await fetch(`http://127.0.0.1:${port()}/actuator/${path}`)).json();
    await until("a chat request", () => sent && port());
    assert(sent.length < 30 && sent.includes("cancel_order"), `sent ${sent}`);
    await until("the index", async () => (await get("toolselect")).state !== "warming");
    const index = await get("toolselect");
    assert.equal(index.indexed, 100, JSON.stringify(index));
    assert.match(index.model, model);
    const health = await get("health");
    assert.equal(health.status, "UP");
    assert.equal(health.components.toolselect.details.state, "ready");
    const total = async (stage) =>
      (await get(`metrics/toolselect.tools?tag=stage:${stage}`)).measurements.find((m) => m.statistic === "TOTAL").value;
    assert.deepEqual([await total("before"), await total("after")], [100, sent.length]);
    assert(!(log + JSON.stringify([index, health])).includes(KEY), "the key shows");
    console.log(`  ${index.model}: ${sent.length} of 100 tools sent; metrics and health answer`);
  } catch (error) {
    console.error(log);
    throw error;
  } finally {
    app.kill();
    await ended;
  }
}

await run(/minilm/i);
assert.deepEqual(embedded, []);
await run(/^openai\//, "toolselect.provider=openai", `toolselect.openai.base-url=${address}`,
  `toolselect.openai.api-key=${KEY}`, "toolselect.openai.model=loopback",
  "toolselect.store=file", "toolselect.file.path=tools.index");
assert.equal(embedded.filter((text) => text.includes("customer")).length, 100, "each tool is embedded once");
assert(existsSync("tools.index"));
openai.close();
