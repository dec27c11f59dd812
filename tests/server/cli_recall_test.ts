// The history of `threados shell` in a terminal.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { command, preloading, temporaryFolder, threados } from "../support/process.ts";
import { until } from "../support/wait.ts";

const UP = "\x1b[A";

const AS_TERMINAL = `
  import process from "node:process";
  Deno.stdin.isTerminal = () => true;
  process.stdin.setRawMode = () => {};
  Object.assign(process.stdout, { isTTY: true, columns: 80 });
`;

describe("Up in threados shell", () => {
  it("recalls the whole of a command of several lines, and no line that the command has read", async () => {
    const { disk, stop } = await temporaryFolder();
    await threados(["mkfs", disk]);
    const child = command(["shell", disk], { ...preloading(AS_TERMINAL), stderr: "inherit" }).spawn();
    const keyboard = child.stdin.getWriter();
    let screen = "";
    const reading = child.stdout.pipeThrough(new TextDecoderStream())
      .pipeTo(new WritableStream({ write: (text) => void (screen += text) }));
    async function type(keys, answer) {
      screen = "";
      await keyboard.write(new TextEncoder().encode(keys));
      await until(() => answer.test(screen), `${answer} after ${JSON.stringify(keys)}`);
    }
    try {
      await type("for i in a↵ # one\rdo echo $i$(head -n 1)\rdone\rb\r", /a↵b\n[^]*\$ /);
      await type(`${UP}\rc\r`, /a↵c\n[^]*\$ /);
      await keyboard.write(new TextEncoder().encode("exit\r"));
      await keyboard.close();
      expect((await child.status).code).toBe(0);
    } finally {
      await child[Symbol.asyncDispose]();
      await reading;
      await stop();
    }
  });
});
