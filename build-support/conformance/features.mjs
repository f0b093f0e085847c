// The tools, prompts and resources that the suite's scenarios call by name, apart from transport.
//
// A handler gets the arguments and a `call`: its capabilities, and log, progress and changed. In
// a session it also has ask and hangUp; without one, params holds the answers to earlier rounds.
import { createHmac, randomBytes } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";

export class RpcError extends Error {
  constructor(code, message, { data, status } = {}) {
    super(message);
    Object.assign(this, { code, data, status });
  }
}

export const INVALID_PARAMS = -32602;
const MISSING_CAPABILITY = -32021;
const STEP_MILLIS = 20;

const PNG =
  "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGNgAAAAAgABSK+kcQAAAABJRU5ErkJggg==";
const WAV = "UklGRiYAAABXQVZFZm10IBAAAAABAAEAQB8AAEAfAAABAAgAZGF0YQIAAACAgA==";
const STRING = { type: "string" };

const text = (text) => ({ type: "text", text });
const image = { type: "image", mimeType: "image/png", data: PNG };
const embedded = (uri) => ({
  type: "resource",
  resource: { uri, mimeType: "text/plain", text: "A note." },
});
const content = (...content) => ({ content });
const said = (value) => content(text(typeof value === "string" ? value : JSON.stringify(value)));
const messages = (...all) => ({ messages: all.map((content) => ({ role: "user", content })) });
const object = (properties, required = Object.keys(properties)) => ({
  type: "object",
  properties,
  required,
});
const titled = (...values) => values.map((value) => ({ const: value, title: `The ${value}` }));

const form = (properties, message = "Fill this in.") => ({
  method: "elicitation/create",
  params: { message, requestedSchema: object(properties) },
});
const sample = (prompt) => ({
  method: "sampling/createMessage",
  params: { messages: messages(text(prompt)).messages, maxTokens: 100 },
});
const ROOTS = { method: "roots/list", params: {} };
const capabilityFor = (request) => request.method.split("/")[0];

const KEY = randomBytes(32);
const signed = (round) => `${round}.${createHmac("sha256", KEY).update(`${round}`).digest("hex")}`;

/** Asks one round's questions after another. With `stateful`, a signed state counts the rounds. */
function inRounds(rounds, { stateful = false, finish = said } = {}) {
  return (_, { params: { requestState, inputResponses } }) => {
    let round = 0;
    if (requestState !== undefined) {
      round = rounds.findIndex((_, index) => signed(index) === requestState);
      if (round < 0) throw new RpcError(INVALID_PARAMS, "The requestState has been altered.");
    }
    const answers = Object.keys(rounds[round]).map((key) => inputResponses?.[key]);
    if (answers.every((answer) => answer instanceof Object) && ++round === rounds.length) {
      return finish(`${stateful ? "state-ok " : ""}${JSON.stringify(answers)}`);
    }
    return {
      resultType: "input_required",
      inputRequests: rounds[round],
      requestState: stateful ? signed(round) : undefined,
    };
  };
}

function demand(call, capability) {
  if (!call.capabilities[capability]) {
    const data = { requiredCapabilities: { [capability]: {} } };
    throw new RpcError(MISSING_CAPABILITY, `The client lacks ${capability}.`, { data, status: 400 });
  }
}

const asking = (question) => async (args, call) => {
  const request = question(args);
  return call.capabilities[capabilityFor(request)]
    ? said(await call.ask(request))
    : { ...said(`The client lacks ${capabilityFor(request)}.`), isError: true };
};

const inSteps = (step) => async (_, call) => {
  for (const percent of [0, 50, 100]) {
    step(call, percent);
    await sleep(STEP_MILLIS);
  }
  return said("Done.");
};
const logging = inSteps((call, percent) => call.log("info", `${percent}% done`));

const tool = (run, inputSchema = object({})) => ({ run, inputSchema });
const prompt = (run, ...names) => ({ run, names });

const TOOLS = {
  test_simple_text: tool(() => said("Some text.")),
  test_image_content: tool(() => content(image)),
  test_audio_content: tool(() => content({ type: "audio", mimeType: "audio/wav", data: WAV })),
  test_embedded_resource: tool(() => content(embedded("test://embedded-resource"))),
  test_multiple_content_types: tool(() => content(text("Three."), image, embedded("test://mixed"))),
  test_error_handling: tool(() => ({ ...said("It failed, as it should."), isError: true })),
  test_tool_with_progress: tool(inSteps((call, percent) => call.progress(percent, 100))),
  json_schema_2020_12_tool: tool(said, {
    $schema: "https://json-schema.org/draft/2020-12/schema",
    type: "object",
    $defs: { address: { $anchor: "addressDef", ...object({ street: STRING, city: STRING }) } },
    properties: { address: { $ref: "#/$defs/address" }, phone: STRING, email: STRING },
    allOf: [{ anyOf: [{ required: ["phone"] }, { required: ["email"] }] }],
    if: { required: ["address"] },
    then: { required: ["phone"] },
    else: { required: ["email"] },
    additionalProperties: false,
  }),
};

const SESSION_TOOLS = {
  test_tool_with_logging: tool(logging),
  test_sampling: tool(
    asking((args) => sample(args.prompt)),
    object({ prompt: STRING }),
  ),
  test_elicitation: tool(
    asking((args) => form({ username: STRING, email: STRING }, args.message)),
    object({ message: STRING }),
  ),
  test_elicitation_sep1034_defaults: tool(
    asking(() =>
      form({
        name: { ...STRING, default: "John Doe" },
        age: { type: "integer", default: 30 },
        score: { type: "number", default: 95.5 },
        status: { ...STRING, enum: ["active", "inactive", "pending"], default: "active" },
        verified: { type: "boolean", default: true },
      }),
    ),
  ),
  test_elicitation_sep1330_enums: tool(
    asking(() =>
      form({
        untitledSingle: { ...STRING, enum: ["option1", "option2"] },
        titledSingle: { ...STRING, oneOf: titled("value1", "value2") },
        legacyEnum: { ...STRING, enum: ["opt1", "opt2"], enumNames: ["One", "Two"] },
        untitledMulti: { type: "array", items: { ...STRING, enum: ["option1", "option2"] } },
        titledMulti: { type: "array", items: { anyOf: titled("value1", "value2") } },
      }),
    ),
  ),
  test_reconnection: tool((_, call) => {
    call.hangUp();
    return said("Resumed.");
  }),
};

const NAME = { user_name: form({ name: STRING }) };
const CONFIRM = { confirm: form({ ok: { type: "boolean" } }) };
const EVERY_KIND = { ...NAME, greeting: sample("Say hello."), client_roots: ROOTS };

/** Really changes a list, since a gateway need not pass on news that changes nothing. */
const adding = (list, entry) => (_, call) => {
  const entries = STATELESS[list];
  entries[`added_${Object.keys(entries).length}`] = entry;
  call.changed(list);
  return said("Added.");
};

const STATELESS_TOOLS = {
  test_logging_tool: tool(logging),
  test_missing_capability: tool((_, call) => demand(call, "sampling") ?? said("It has sampling.")),
  test_header_parameter: tool(said, object({ region: { ...STRING, "x-mcp-header": "Region" } })),
  test_trigger_tool_change: tool(adding("tools", TOOLS.test_simple_text)),
  test_trigger_prompt_change: tool(adding("prompts", prompt(() => messages(text("New."))))),
  test_streaming_elicitation: tool(inRounds([NAME])),
  test_input_required_result_elicitation: tool(inRounds([NAME])),
  test_input_required_result_sampling: tool(inRounds([{ capital_question: sample("A capital?") }])),
  test_input_required_result_list_roots: tool(inRounds([{ client_roots: ROOTS }])),
  test_input_required_result_request_state: tool(inRounds([CONFIRM], { stateful: true })),
  test_input_required_result_tampered_state: tool(inRounds([CONFIRM], { stateful: true })),
  test_input_required_result_multiple_inputs: tool(inRounds([EVERY_KIND], { stateful: true })),
  test_input_required_result_multi_round: tool(
    inRounds([{ step1: form({ name: STRING }) }, { step2: form({ color: STRING }) }], {
      stateful: true,
    }),
  ),
  test_input_required_result_capabilities: tool((args, call) => {
    const possible = Object.entries(EVERY_KIND).filter(
      ([, request]) => call.capabilities[capabilityFor(request)],
    );
    return inRounds([Object.fromEntries(possible)])(args, call);
  }),
};

const PROMPTS = {
  test_simple_prompt: prompt(() => messages(text("A prompt."))),
  test_prompt_with_arguments: prompt(
    ({ arg1, arg2 }) => messages(text(`Compare ${arg1} with ${arg2}.`)),
    "arg1",
    "arg2",
  ),
  test_prompt_with_embedded_resource: prompt(
    ({ resourceUri }) => messages(embedded(resourceUri), text("Read this.")),
    "resourceUri",
  ),
  test_prompt_with_image: prompt(() => messages(image, text("Describe this."))),
};

export const SESSION = {
  tools: { ...TOOLS, ...SESSION_TOOLS },
  prompts: PROMPTS,
  noSuchResource: -32002,
};

export const STATELESS = {
  tools: { ...TOOLS, ...STATELESS_TOOLS },
  prompts: {
    ...PROMPTS,
    test_input_required_result_prompt: prompt(
      inRounds([{ user_context: form({ context: STRING }) }], {
        finish: (answers) => messages(text(answers)),
      }),
    ),
  },
  noSuchResource: INVALID_PARAMS,
};

const RESOURCES = {
  "test://static-text": { mimeType: "text/plain", text: "Some text." },
  "test://static-binary": { mimeType: "image/png", blob: PNG },
  "test://watched-resource": { mimeType: "text/plain", text: "It never changes." },
};

/** Returns the methods that both protocol versions have, over SESSION or STATELESS. */
export function methods({ tools, prompts, noSuchResource }) {
  const list = (entries, describe) =>
    Object.entries(entries).map(([name, entry]) => ({
      name,
      description: `The fixture's ${name}.`,
      ...describe(entry, name),
    }));
  const run = (entries) => (params, call) => {
    if (!Object.hasOwn(entries, params.name)) {
      throw new RpcError(INVALID_PARAMS, `There is no ${params.name}.`);
    }
    return entries[params.name].run(params.arguments ?? {}, call);
  };
  return {
    "tools/list": () => ({ tools: list(tools, ({ inputSchema }) => ({ inputSchema })) }),
    "tools/call": run(tools),
    "prompts/list": () => ({
      prompts: list(prompts, ({ names }) => ({
        arguments: names.map((name) => ({ name, required: true })),
      })),
    }),
    "prompts/get": run(prompts),
    "resources/list": () => ({
      resources: list(RESOURCES, ({ mimeType }, uri) => ({ uri, mimeType })),
    }),
    "resources/templates/list": () => ({
      resourceTemplates: [{ name: "data", uriTemplate: "test://template/{id}/data" }],
    }),
    "resources/read": ({ uri }) => {
      const id = /^test:\/\/template\/([^/]+)\/data$/.exec(uri)?.[1];
      const found = id ? { mimeType: "application/json", text: JSON.stringify({ id }) } : RESOURCES[uri];
      if (!found) throw new RpcError(noSuchResource, "There is no such resource.", { data: { uri } });
      return { contents: [{ uri, ...found }] };
    },
    "completion/complete": ({ argument }) => ({
      completion: { values: ["tea", "test", "text"].filter((word) => word.startsWith(argument.value)) },
    }),
  };
}
