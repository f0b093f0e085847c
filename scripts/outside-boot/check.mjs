// Runs the application's jar against a loopback OpenAI: with the defaults, with another provider
// and store, and with wrong properties. It asks the Actuator over HTTP.
// Usage: node check.mjs JAR SPRING_AI_VERSION
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";

const [jar, springAi] = process.argv.slice(2);
const KEY = "sk-must-not-show";
const chats = [];
const embeddings = [];

function vector(text, dimensions) {
  const values = Array(dimensions).fill(0.001);
  for (const word of text.toLowerCase().match(/[a-z]+/g) ?? []) {
    values[createHash("sha256").update(word).digest()[0] % dimensions] += 1;
  }
  return values;
}

// The model calls one tool, and then repeats its result.
function choice(last) {
  const call = { id: "1", type: "function", function: { name: "cancel_order", arguments: "{}" } };
  return last.role === "tool"
    ? { index: 0, finish_reason: "stop", message: { role: "assistant", content: last.content } }
    : { index: 0, finish_reason: "tool_calls", message: { role: "assistant", tool_calls: [call] } };
}

const openai = createServer(async (request, response) => {
  const body = await json(request);
  const answer = { id: "1", created: 1, model: body.model, usage: { prompt_tokens: 1, completion_tokens: 1, total_tokens: 2 } };
  if (request.url.endsWith("/embeddings")) {
    embeddings.push(body);
    answer.data = body.input.map((text, index) => ({ object: "embedding", index, embedding: vector(text, body.dimensions) }));
  } else {
    chats.push(body.tools.map((tool) => tool.function.name));
    answer.choices = [choice(body.messages.at(-1))];
  }
  response.setHeader("content-type", "application/json").end(JSON.stringify(answer));
}).listen(0, "127.0.0.1");
await once(openai, "listening");

async function withApplication(properties, check) {
  chats.length = embeddings.length = 0;
  const settings = [
    "server.address=127.0.0.1", "server.port=0",
    "management.endpoints.web.exposure.include=health,metrics,toolselect",
    "management.endpoint.health.show-details=always",
    // Spring AI 1.1 adds the version path itself.
    `spring.ai.openai.base-url=http://127.0.0.1:${openai.address().port}${springAi.startsWith("1.") ? "" : "/v1"}`,
    `spring.ai.openai.api-key=${KEY}`,
    ...properties,
  ];
  const app = spawn("java", ["-XX:TieredStopAtLevel=1", "-jar", jar, ...settings.map((s) => `--${s}`)]);
  let log = "";
  let closed = false;
  const ended = once(app, "close").then(() => (closed = true));
  for (const stream of [app.stdout, app.stderr]) stream.on("data", (text) => (log += text));
  const until = async (what, test) => {
    for (let tries = 0; !(await test()); tries++) {
      assert(tries < 1200 && !closed, `waited in vain for ${what}`);
      await sleep(100);
    }
  };
  try {
    await check({ log: () => log, until, closed: () => closed });
    assert(!log.includes(KEY), "the key shows in the log");
  } catch (error) {
    console.error(log);
    throw error;
  } finally {
    app.kill();
    await ended;
  }
}

const works = (model, ...properties) => withApplication(properties, async ({ log, until }) => {
  await until("the tool loop", () => /Answer: .*cancel order: done/.test(log()));
  const port = log().match(/started on port (\d+)/)[1];
  const get = async (path) => (await fetch(`http://127.0.0.1:${port}/actuator/${path}`)).json();
  const measure = async (meter, statistic) =>
    (await get(`metrics/toolselect.${meter}`)).measurements.find((m) => m.statistic === statistic).value;
  assert.equal(chats.length, 2);
  assert.deepEqual(chats[1], chats[0]);
  for (const sent of chats) assert(sent.length < 30 && sent.includes("cancel_order"), `sent ${sent}`);

  await until("the index", async () => (await get("toolselect")).state !== "warming");
  const index = await get("toolselect");
  assert.equal(index.indexed, 100, JSON.stringify(index));
  assert.match(index.model, model);
  const health = await get("health");
  assert.equal(health.status, "UP");
  assert.equal(health.components.toolselect.details.state, "ready");
  assert(!JSON.stringify([index, health]).includes(KEY), "the key shows in the Actuator");

  const sizes = chats.map((sent) => sent.length);
  assert.equal(await measure("tools?tag=stage:before", "MAX"), 100);
  assert.equal(await measure("tools?tag=stage:after", "MAX"), Math.max(...sizes) - 2, "all but search_tools and call_tool");
  assert.equal(await measure("index?tag=state:indexed", "VALUE"), 100);
  assert.equal(await measure("fallbacks", "COUNT"), 0);
  await until("the tokens", async () => (await measure("tokens?tag=stage:after", "TOTAL")) > 0);
  console.log(`  ${index.model}: ${sizes.join(" and ")} of 100 tools sent; metrics and health answer`);
});

const refuses = (property, report) => withApplication([property], async ({ log, until, closed }) => {
  await until("the start to fail", closed);
  assert.match(log().split("APPLICATION FAILED TO START")[1] ?? "", report);
  assert.doesNotMatch(log(), /^\tat /m);
  console.log(`  a wrong ${property.split("=")[0]} stops the start with the choices`);
});

await works(/minilm/i);
assert.deepEqual(embeddings, []);

await works(/openai\/loopback/, "toolselect.provider=openai", "toolselect.openai.model=loopback",
  "toolselect.openai.dimensions=256", "toolselect.store=file", "toolselect.file.path=tools.index");
assert(embeddings.every((request) => request.model === "loopback" && request.dimensions === 256));
const texts = embeddings.flatMap((request) => request.input);
assert.equal(texts.filter((text) => text.includes("customer")).length, 100, "each tool is embedded once");
assert(existsSync("tools.index"));

await refuses(`toolselect.openai.api-kye=${KEY}`, /toolselect\.openai\.api-kye .* api-key/);
await refuses("toolselect.store=redis", /toolselect\.store.*FILE.*MEMORY.*PGVECTOR/s);
openai.close();
