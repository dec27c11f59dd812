// ThreadOS against what the same runtime does bare, and against other tools.

import { setTimeout as delay } from "node:timers/promises";
import { temporaryFolder } from "../support/process.ts";
import {
  callers,
  clientsOf,
  durableWriters,
  fsize,
  inTurns,
  latency,
  later,
  LeanClient,
  many,
  median,
  rounded,
  startScript,
  threadosServer,
  throughput,
  write64,
  writersServer,
} from "./harness.ts";
import { inNewProcess } from "./in_process.ts";
import { NO_TTYD, startTtyd } from "./ttyd.ts";

/** `name` is that of a server in bare_server.ts. */
async function bareClients(name, { count = 100, socketOf = "ws" } = {}) {
  const folder = await temporaryFolder();
  later(folder.stop);
  const { value: url } = await startScript("bare_server.ts", name, folder.disk).next();
  return many(count, () => LeanClient.open(url, socketOf));
}

/** Connects 100 clients. Returns a function that measures their actions a second. */
async function bareThroughput(name, { action, socketOf }) {
  const clients = await bareClients(name, { socketOf });
  return () => throughput(clients, action);
}

/** The median time, in ms, from one write until all the listeners have heard of it. */
async function timeUntilAllHeard([writer, ...listeners]: any[]) {
  const times = [];
  for (let i = 0; i < 5; i++) {
    await delay(150); // a lone write, not one of a burst
    const heard = listeners.map((listener) => new Promise((resolve) => listener.onBroadcast = resolve));
    const start = performance.now();
    await Promise.all([write64(writer), ...heard]);
    times.push(performance.now() - start);
  }
  return median(times);
}

const LOADS = [{
  work: "fsize",
  action: fsize,
  start: async (socketOf) => callers({ server: await threadosServer(), socketOf }),
  baseline: "the echo on ws",
  atLeast: 0.9,
}, {
  work: "durable and broadcast writes of 64 bytes",
  action: write64,
  start: async (socketOf) => durableWriters({ server: await writersServer(), socketOf }),
  baseline: "the durable server on ws",
  atLeast: 0.7,
}];

const THROUGHPUT = LOADS.flatMap(({ work, action, start, baseline, atLeast }) => [
  ...["ws", "Deno"].map((socketOf) => ({
    title: `100 clients on ${socketOf}'s WebSocket, ${work} a second, against ${baseline}`,
    target: { atLeast, unit: "×" },
    run: async () =>
      inTurns({
        ours: await start(socketOf),
        theirs: await bareThroughput(baseline, { action, socketOf }),
        unit: "a second",
      }),
  })),
  {
    title: `100 clients on Deno's WebSocket, ${baseline} against Deno's echo`,
    target: { unit: "×" },
    run: async () =>
      inTurns({
        ours: await bareThroughput(baseline, { action, socketOf: "Deno" }),
        theirs: await bareThroughput("Deno's echo", { action, socketOf: "Deno" }),
        unit: "a second",
      }),
  },
]);

export const SPEED = [
  {
    title: "one client, round trip of fsize, against Deno's echo",
    target: { atMost: 1.5, unit: "×" },
    async run() {
      const [[ours], [bare]] = [
        await clientsOf((await threadosServer()).joinLink, { count: 1 }),
        await bareClients("Deno's echo", { count: 1 }),
      ];
      return inTurns({
        ours: () => latency(() => fsize(ours)),
        theirs: () => latency(() => fsize(bare)),
        unit: "µs",
      });
    },
  },
  ...THROUGHPUT,
  {
    title: "one write, until the last of 1,000 clients has heard, against a bare broadcast",
    target: { atMost: 2, unit: "×" },
    async run() {
      const ours = await clientsOf((await threadosServer()).joinLink, { count: 1001 });
      const bare = await bareClients("Deno's broadcast", { count: 1001 });
      return inTurns({
        ours: () => timeUntilAllHeard(ours),
        theirs: () => timeUntilAllHeard(bare),
        unit: "ms",
      });
    },
  },
  {
    title: "100 clients, cat of 512 bytes a second, against ttyd with bash",
    target: { atLeast: 10, unit: "×" },
    async run() {
      const ttyd = await startTtyd();
      if (!ttyd) return { skipped: NO_TTYD };
      const ours = await clientsOf((await threadosServer()).joinLink, {
        count: 100,
        line: "yes | head -c 512 > f",
      });
      const bash = await many(100, ttyd.connect);
      async function cat(client) {
        if ((await client.run("cat f")).length < 512) throw new Error("cat printed too little");
      }
      return inTurns({
        ours: () => throughput(ours, cat),
        theirs: () => throughput(bash, cat),
        unit: "a second",
      });
    },
  },
  {
    title: "in process: open, write 6,656 bytes, close, open, read, close, delete, against memfs",
    target: { atLeast: 1, unit: "×" },
    run: () =>
      inTurns({
        ours: inNewProcess("lifeOfFile"),
        theirs: inNewProcess("lifeOfMemfsFile"),
        unit: "cycles a second",
      }),
  },
  {
    title: "in process: calls a second in a program's loop of 10,000 writes",
    target: { atLeast: 20_000, unit: "" },
    async run() {
      const rates = [];
      for (let round = 0; round < 7; round++) rates.push(10_000 * await inNewProcess("loopOfWrites")());
      const [lowest, highest] = [Math.min(...rates), Math.max(...rates)].map(rounded);
      return { figure: median(rates), detail: `the median of 7 processes, from ${lowest} to ${highest}` };
    },
  },
  {
    title: "in process: yes | head -c 100000 > f",
    target: { atMost: 20, unit: " ms" },
    async run() {
      const times = [];
      for (let round = 0; round < 7; round++) times.push(1000 / await inNewProcess("pipeline")());
      const [lowest, highest] = [Math.min(...times), Math.max(...times)].map((time) => time.toFixed(2));
      return { figure: median(times), detail: `the median of 7 processes, from ${lowest} to ${highest}` };
    },
  },
];
