// A server in a process of its own, which tells how much memory it really holds and how much it has counted.

import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { startServer } from "./server.ts";

/** Takes the server's own options. */
export async function startWeighedServer(options = {}) {
  const flags = "--v8-flags=--expose-gc,--max-old-space-size=256";
  const child = new Deno.Command(Deno.execPath(), {
    args: ["run", "-qA", flags, fileURLToPath(import.meta.url), JSON.stringify(options)],
    stdin: "piped",
    stdout: "piped",
    stderr: "null",
  }).spawn();
  const [questions, answers] = [child.stdin.getWriter(), child.stdout.getReader()];
  async function answer() {
    for (let text = "";;) {
      const { value, done } = await answers.read();
      if (done) throw new Error("The server has ended");
      const line = (text += new TextDecoder().decode(value)).match(/^\{.*\}$/m);
      if (line) return JSON.parse(line[0]);
    }
  }
  return {
    ...await answer(),
    weigh: () => questions.write(new Uint8Array([10])).then(answer),
    async stop() {
      await questions.close().catch(() => {});
      while (!(await answers.read()).done);
      await child.status;
    },
  };
}

if (import.meta.main) {
  const server = await startServer(JSON.parse(Deno.args[0]));
  const { operatorLink, joinLink } = server;
  console.log(JSON.stringify({ operatorLink, joinLink }));
  for await (const _ of createInterface({ input: process.stdin })) {
    // The second waits until the buffers that the first has found are freed.
    for (let i = 0; i < 2; i++) (globalThis as any).gc();
    const { heapUsed: heap, external: buffers } = Deno.memoryUsage();
    const [users, rooms] = [server.pacer.memory.held, server.rooms.memory.held];
    const histories = server.rooms.loaded().reduce((sum, { history }) => sum + history.size, 0);
    console.log(JSON.stringify({ heap, buffers, users, rooms, histories }));
  }
  await server.stop();
}
