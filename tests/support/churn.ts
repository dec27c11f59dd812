// Connects, opens and drops as often as its argument says, and prints what is left. It needs --expose-gc.

import { until } from "./client.ts";
import { startServer } from "./server.ts";

const server = await startServer({ limits: { awayMs: 5 } });
const [room] = server.rooms.loaded();

async function heapAfter(cycles) {
  await Promise.all(Array.from({ length: 20 }, async () => {
    for (let i = 0; i < cycles / 20; i++) {
      const client = await server.connect({ terminal: i % 2 === 0 });
      if (i % 50 === 0) client.send({ type: "inspect", on: true });
      await client.out(i % 5 === 0 ? "open f a; fork; sleep 999 &" : "open f a");
      await client.drop();
    }
  }));
  await until(() => room.sessionCount === 0);
  for (let i = 0; i < 3; i++) await new Promise((resolve) => setImmediate(() => resolve(globalThis.gc())));
  return Deno.memoryUsage().heapUsed;
}

const cycles = Number(Deno.args[0]);
const warm = await heapAfter(1000);
const heapGrowth = await heapAfter(cycles) - warm;
const { threads, fs } = room.kernel;
const left = {
  threads: threads.all().length,
  entries: fs.fileTable.entries().length,
  sessions: room.sessionCount,
  bytesHeld: server.pacer.memory.held,
};
console.log(JSON.stringify({ cycles, heapGrowth, ...left }));
await server.stop();
