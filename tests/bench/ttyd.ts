// The baseline for a shell in a browser: ttyd with bash.

import { join } from "node:path";
import { WebSocket } from "ws";
import { temporaryFolder } from "../support/process.ts";
import { eventually } from "../support/wait.ts";
import { later } from "./harness.ts";

const PROMPT = "READY> ";

export const NO_TTYD = "ttyd is not on PATH; conda-forge has it";

/** Undefined if there is no ttyd. Its folder has the file `f`, of 512 bytes. */
export async function startTtyd() {
  const { dir, stop } = await temporaryFolder();
  later(stop);
  await Deno.writeTextFile(join(dir, "f"), "y\n".repeat(256));
  const probe = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const { port } = probe.addr;
  probe.close();

  const args = [
    "-W",
    "-i",
    "127.0.0.1",
    "-p",
    port,
    "-w",
    dir,
    "env",
    `PS1=${PROMPT}`,
    "HISTFILE=",
    "bash",
    "--norc",
  ];
  let child;
  try {
    child = new Deno.Command("ttyd", { args: args.map(String), stderr: "null" }).spawn();
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return undefined;
    throw error;
  }
  later(() => (child.kill("SIGKILL"), child.status));
  await eventually(async () => (await Deno.connect({ hostname: "127.0.0.1", port })).close());
  return { pid: child.pid, connect: () => connect(port) };
}

async function connect(port) {
  const socket = new WebSocket(`ws://127.0.0.1:${port}/ws`, "tty");
  later(() => socket.terminate());
  let [screen, prompted] = ["", undefined];
  socket.on("message", (data: Uint8Array) => {
    // A frame starts with its kind, and 0 is terminal data.
    if (data[0] === 48 && (screen += data.subarray(1)).endsWith(PROMPT)) prompted(screen);
  });
  const send = (frame) => {
    screen = "";
    socket.send(frame);
    return new Promise((resolve) => prompted = resolve);
  };
  await new Promise((resolve, reject) => socket.once("open", resolve).on("error", reject));
  await send(JSON.stringify({ AuthToken: "", columns: 80, rows: 24 }));
  return { run: (line) => send(`0${line}\r`) };
}
