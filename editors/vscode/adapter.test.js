// Drives `stepback dap` with the client that VS Code's own adapters are tested with.
// STEPBACK names the binary.

const assert = require("node:assert/strict");
const path = require("node:path");
const { test } = require("node:test");
const { DebugClient } = require("@vscode/debugadapter-testsupport");

const program = path.resolve(__dirname, "../../programs/Prim.txt");

/** @param {(client: DebugClient) => Promise<void>} use */
async function withClient(use) {
  const client = new DebugClient(process.env.STEPBACK ?? "stepback", "dap", "stepback");
  client.defaultTimeout = 60_000;
  await client.start();
  try {
    await use(client);
  } finally {
    await client.stop();
  }
}

test("stops on the JEZ, steps back, and runs back to a watchpoint", () =>
  withClient(async (client) => {
    const thread = { threadId: 1 };
    await client.hitBreakpoint({ program }, { path: program, line: 25 });
    await Promise.all([client.stepBackRequest(thread), client.assertStoppedLocation("step", { line: 24 })]);

    const { dataId } = (await client.dataBreakpointInfoRequest({ name: "max" })).body;
    assert.ok(dataId);
    await client.setDataBreakpointsRequest({ breakpoints: [{ dataId }] });
    await Promise.all([
      client.reverseContinueRequest(thread),
      client.assertStoppedLocation("data breakpoint", { line: 13 }),
    ]);
    const why = await client.evaluateRequest({ expression: "why C", context: "repl" });
    assert.match(why.body.result, /47 >> 1 = 23/);
  }));

test("runs a program to its end without debugging", () =>
  withClient(async (client) => {
    await Promise.all([
      client.configurationSequence(),
      client.launch({ example: "regvm/factorial", noDebug: true }),
      client.waitForEvent("terminated"),
      client.assertOutput("stdout", "1\n2\n6\n24\n120\n"),
    ]);
  }));

test("a missing file fails the launch", () =>
  withClient((client) => assert.rejects(client.launch({ program: "missing.txt" }), /no such file/)));
