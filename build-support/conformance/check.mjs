// Runs the suite against the fixture, directly and through the gateway, and compares the two.
//
// Usage: node check.mjs JAR VERSION...
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const here = import.meta.dirname;
const suite = join(here, "node_modules/@modelcontextprotocol/conformance/dist/index.js");
const results = join(here, "target");
const [jar, ...versions] = process.argv.slice(2);

/** The fixture leaves out the tasks extension, and must pass everything else. */
const NOT_IN_FIXTURE = /^tasks-/;
const LIMIT_MILLIS = 180_000;

const exceptions = readFileSync(join(here, "exceptions.txt"), "utf8")
  .split(/\r?\n/)
  .filter((line) => line.trim() && !line.startsWith("#"))
  .map((line) => {
    const [, version, scenario] = /^(\d{4}-\d\d-\d\d) +(\S+): +\S/.exec(line) ?? [];
    if (!scenario) throw new Error(`exceptions.txt: not "VERSION SCENARIO: REASON": ${line}`);
    return { version, scenario };
  });

const children = [];
process.on("exit", () => children.forEach((child) => child.kill()));
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(1));

function start(log, command, ...args) {
  const env = { ...process.env, TOOLSELECT_GATEWAY_TOKEN: undefined };
  const child = spawn(command, args, { env, timeout: LIMIT_MILLIS });
  children.push(child);
  child.output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (text) => {
      child.output += text;
      writeFileSync(log, text, { flag: "a" });
      child.emit("output");
    });
  }
  return child;
}

function addressOf(child) {
  return new Promise((resolve, reject) => {
    child.on("output", () => {
      const address = /http:\/\/127\.0\.0\.1:\d+\/mcp/.exec(child.output);
      if (address) resolve(address[0]);
    });
    child.on("close", () => reject(new Error(`${child.spawnfile} ended:\n${child.output}`)));
  });
}

const fixture = (folder, version) =>
  addressOf(start(join(folder, "fixture.log"), process.execPath, join(here, "server.mjs"), version));

async function gateway(folder, version) {
  const config = join(folder, "config.json");
  // The scenarios ask for fixed names.
  const server = { url: await fixture(folder, version), prefix: false };
  writeFileSync(config, JSON.stringify({ mcpServers: { fixture: server } }));
  const java = ["java", "-XX:TieredStopAtLevel=1", "-jar", jar, "gateway", "--config", config];
  const options = ["--http=0", "--mode=direct", "--ranker=keyword", "--no-cache"];
  return addressOf(start(join(folder, "gateway.log"), ...java, ...options));
}

/** Returns each scenario's faults. A warning, which is a broken SHOULD, counts as one. */
async function faultsOf(serve, version) {
  const folder = join(results, version, serve.name);
  const checks = join(folder, "checks");
  mkdirSync(checks, { recursive: true });
  const url = await serve(folder, version);
  const options = ["--url", url, "--requirements", version, "--timeout", "20000", "-o", checks];
  await once(start(join(folder, "suite.log"), process.execPath, suite, "server", ...options), "close");
  const faults = new Map();
  for (const file of readdirSync(checks, { recursive: true })) {
    const scenario = /^server-(.+)-\d{4}-\d\d-\d\dT.*checks\.json$/.exec(file)?.[1];
    if (!scenario || NOT_IN_FIXTURE.test(scenario)) continue;
    const all = JSON.parse(readFileSync(join(checks, file), "utf8"));
    const bad = all.filter(({ status }) => status === "FAILURE" || status === "WARNING");
    faults.set(scenario, bad.map((check) => `${check.id}: ${check.errorMessage ?? check.description}`));
  }
  if (!readFileSync(join(folder, "suite.log"), "utf8").includes("SUMMARY") || faults.size === 0) {
    throw new Error(`The suite did not finish; see ${join(folder, "suite.log")}`);
  }
  return faults;
}

async function compare(version) {
  const [direct, through] = await Promise.all([fixture, gateway].map((s) => faultsOf(s, version)));
  const listed = exceptions.filter((e) => e.version === version).map((e) => e.scenario);
  const problems = [];
  const report = (scenario, what, faults = []) =>
    problems.push([`${version} ${scenario} ${what}`, ...faults].join("\n    "));
  for (const [scenario, own] of direct) {
    const faults = through.get(scenario) ?? ["It left no result."];
    if (own.length > 0) {
      report(scenario, "fails against the fixture itself", own);
    } else if (faults.length > 0 && !listed.includes(scenario)) {
      report(scenario, "passes directly but not through the gateway", faults);
    } else if (faults.length === 0 && listed.includes(scenario)) {
      report(scenario, "passes; take it out of exceptions.txt");
    }
  }
  for (const scenario of listed.filter((name) => !direct.has(name))) {
    report(scenario, "is in exceptions.txt but not in the suite");
  }
  const passed = (faults) => [...faults.values()].filter((list) => list.length === 0).length;
  problems.forEach((problem) => console.error(problem));
  console.log(
    `${version}: of ${direct.size} scenarios, ${passed(direct)} pass directly and ` +
      `${passed(through)} through the gateway; ${listed.length} listed as exceptions`,
  );
  return problems.length === 0;
}

rmSync(results, { recursive: true, force: true });
const outcomes = await Promise.all(versions.map(compare));
if (outcomes.includes(false)) console.error(`The logs and every check are in ${results}`);
process.exit(outcomes.includes(false) ? 1 : 0);
