// What an honest user feels beside users who take all they can.

import {
  clientsOf,
  fsize,
  LeanClient,
  median,
  percentile,
  rounded,
  startScript,
  threadosServer,
  write64,
} from "./harness.ts";

const WORST_MS = 150;

const NUISANCES = {
  "a flood of calls and an endless grep": ["calls", "yes | grep -Ec 'a+b'"],
  "a flood of bad frames and an endless wc": ["junk", "yes | wc"],
  "a flood of 100 kB writes and Test5 again and again": ["writes", "l Test5"],
};

const HOGS = {
  "256 jobs that wake together and run lsof": "jobs",
  "31 stages of cat with 32 patterns each, over 1,023 files": "patterns",
  "an endless loop, and endless recursion, a fork bomb and a string that doubles, in turn": "runaways",
  "six uploads at once of an image whose 2,136 inodes share their blocks": "images",
  "threads that queue nine million characters and go away, under a heap cap of 256 MB": "queues",
};

/** Alternates `fsize` and a durable write for five seconds. */
export async function honestCalls(client) {
  const times = [];
  for (const end = performance.now() + 5000; performance.now() < end;) {
    if (times.length % 2000 === 0) await client.call("seek", { fd: 3, offset: 0, whence: 0 });
    const start = performance.now();
    await (times.length % 2 ? write64 : fsize)(client);
    times.push(performance.now() - start);
  }
  const worst = times.reduce((a, b) => Math.max(a, b));
  const verdict = `at most ${WORST_MS}: ${worst <= WORST_MS ? "met" : "MISSED"}`;
  const detail = `median ${rounded(median(times))} ms, worst ${rounded(worst)} ms (${verdict})`;
  return { figure: percentile(times, 0.99), detail: `${detail}, of ${times.length} calls` };
}

const target = { atMost: 20, unit: " ms" };

export const FAIRNESS = [
  ...Object.entries(NUISANCES).map(([title, nuisance]) => ({
    title: `p99 of fsize and write, beside a peer that does not read, ${title}`,
    target,
    async run() {
      const { joinLink } = await threadosServer();
      const [client] = await clientsOf(joinLink, { count: 1, line: "open mine w" });
      await startScript("nuisances.ts", joinLink, ...nuisance).next();
      return honestCalls(client);
    },
  })),
  ...Object.entries(HOGS).map(([title, hog]) => ({
    title: `p99 of fsize and write, beside ${title}`,
    target,
    async run() {
      const denoFlags = hog === "queues" ? ["--v8-flags=--max-old-space-size=256"] : [];
      const { operatorLink, joinLink } = await threadosServer([], { denoFlags });
      await (await LeanClient.hello(operatorLink)).run("format 1024; exit");
      const [client] = await clientsOf(joinLink, { count: 1, line: "open mine w" });
      const lines = startScript("hogs.ts", operatorLink, hog);
      await lines.next();
      const { figure, detail } = await honestCalls(client);
      return {
        figure,
        detail: hog === "queues" ? `${detail}; refused with "${(await lines.next()).value}"` : detail,
      };
    },
  })),
];
