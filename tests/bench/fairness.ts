// What an honest user feels beside users who take all they can.

import {
  clientsOf,
  fsize,
  median,
  percentile,
  rounded,
  startScript,
  threadosServer,
  write64,
} from "./harness.ts";

const NUISANCES = {
  "a flood of calls and an endless grep": ["calls", "yes | grep -c 'a+b'"],
  "a flood of bad frames and an endless wc": ["junk", "yes | wc"],
  "a flood of 100 kB writes and Test5 again and again": ["writes", "l Test5"],
};

export const FAIRNESS = Object.entries(NUISANCES).map(([title, nuisance]) => ({
  title: `p99 of fsize and write, beside a peer that does not read, ${title}`,
  target: { atMost: 20, unit: " ms" },
  async run() {
    const { joinLink } = await threadosServer();
    const [client] = await clientsOf(joinLink, { count: 1, line: "open mine w" });
    await startScript("nuisances.ts", joinLink, ...nuisance);
    const times = [];
    for (const end = performance.now() + 5000; performance.now() < end && times.length < 4000;) {
      const start = performance.now();
      await (times.length % 2 ? write64 : fsize)(client);
      times.push(performance.now() - start);
    }
    const detail = `median ${rounded(median(times))} ms, worst ${
      rounded(Math.max(...times))
    } ms, of ${times.length} calls`;
    return { figure: percentile(times, 0.99), detail };
  },
}));
