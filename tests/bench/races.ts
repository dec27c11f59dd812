// How quickly a race is searched, alone and by a whole class.

import { join } from "node:path";
import { preloading, temporaryFolder, threados } from "../support/process.ts";
import { counter } from "../support/races.ts";
import { honestCalls } from "./fairness.ts";
import { clientsOf, later, LeanClient, median, rounded, startScript, threadosServer } from "./harness.ts";

const RUNS = 9;

const MOST_SECONDS = 1.5;

// Linux reports the parent's size if that is larger, so after other groups this is only an upper bound.
const REPORTS_MEMORY = preloading(
  `import process from "node:process";
   addEventListener("unload", () => console.error(process.resourceUsage().maxRSS));`,
);

/** The sizes that a search must complete, as so many threads that each add 1 so many times. */
const LARGE = [{ threads: 4, times: 2 }, { threads: 3, times: 3 }, { threads: 2, times: 10 }];

function requireComplete(answer) {
  if (!answer.includes("Every order")) throw new Error(`The race failed: ${answer}`);
}

/** The time and the peak memory of each `threados race`, from the start of its process to its end. */
async function searches(size = { threads: 3, times: 2 }, count = RUNS) {
  const { dir, stop } = await temporaryFolder();
  later(stop);
  await Deno.writeTextFile(join(dir, "counter"), counter(size));
  const runs = [];
  while (runs.length < count) {
    const start = performance.now();
    const { stdout, stderr } = await threados(["race", join(dir, "counter")], REPORTS_MEMORY);
    requireComplete(stdout + stderr);
    runs.push({
      seconds: (performance.now() - start) / 1000,
      megabytes: Number(stderr) * 1024 / 1e6,
      stdout,
    });
  }
  return runs;
}

async function roomWithCounter(size = {}) {
  const server = await threadosServer();
  const client = await LeanClient.hello(server.joinLink);
  await client.run(`cat > counter <<'EOF'\n${counter(size)}EOF`);
  return { ...server, client };
}

export const RACES = [
  {
    title: "every order of three threads that each add 1 twice",
    target: { atMost: MOST_SECONDS, unit: " s" },
    async run() {
      const runs = await searches();
      const seconds = runs.map(({ seconds }) => seconds);
      const spread = `${rounded(Math.min(...seconds))} to ${rounded(Math.max(...seconds))} s`;
      return {
        figure: median(seconds),
        detail: `${runs[0].stdout.match(/[\d,]+ states/)}; ${RUNS} runs took ${spread}`,
      };
    },
  },
  {
    title: "the peak memory of that search's process",
    target: { atMost: 300, unit: " MB" },
    run: async () => ({
      figure: Math.max(...(await searches()).map(({ megabytes }) => megabytes)),
      detail: `the most of ${RUNS} runs`,
    }),
  },
  ...LARGE.flatMap((size) => [{
    title: `every order of ${size.threads} threads that each add 1 in ${size.times} rounds`,
    target: { atMost: 15, unit: " s" },
    async run() {
      const runs = await searches(size, 3);
      const most = Math.max(...runs.map(({ megabytes }) => megabytes));
      const memory = `${rounded(most)} MB (at most 300: ${most <= 300 ? "met" : "MISSED"})`;
      return {
        figure: median(runs.map(({ seconds }) => seconds)),
        detail: `${runs[0].stdout.match(/[\d,]+ states/)}; the most memory of 3 runs was ${memory}`,
      };
    },
  }, {
    title: `those ${size.threads} threads in a room`,
    target: { atMost: 15, unit: " s" },
    async run() {
      const { client } = await roomWithCounter(size);
      const start = performance.now();
      requireComplete(await client.run("race sh counter"));
      return { figure: (performance.now() - start) / 1000, detail: "on a new server" };
    },
  }]),
  {
    title: "the last answer, when 45 people race two such threads at once on a new server",
    target: { atMost: 5, unit: " s" },
    async run() {
      const clients = await clientsOf((await roomWithCounter()).joinLink, { count: 45, line: "true" });
      const start = performance.now();
      const times = await Promise.all(clients.map(async (client) => {
        const answer = await client.run("race sh counter");
        if (!answer.startsWith("3 outcomes. Every order")) throw new Error(`The race failed: ${answer}`);
        return (performance.now() - start) / 1000;
      }));
      return { figure: Math.max(...times), detail: `the first came after ${rounded(Math.min(...times))} s` };
    },
  },
  {
    title: "p99 of fsize and write, beside 45 people who race again and again",
    target: { atMost: 20, unit: " ms" },
    async run() {
      const { joinLink, client } = await roomWithCounter();
      await client.run("open mine w");
      await startScript("racers.ts", joinLink).next();
      return honestCalls(client);
    },
  },
];
