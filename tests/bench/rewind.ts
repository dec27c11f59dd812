// What a room's history costs, and how quickly the page moves through it.

import { honestCalls } from "./fairness.ts";
import {
  callers,
  clientsOf,
  durableWriters,
  inTurns,
  later,
  LeanClient,
  median,
  rounded,
  startScript,
  threadosServer,
  throughput,
  writersServer,
} from "./harness.ts";
import { flagsForPlain } from "./tricks.ts";

/** Many short rounds, since the difference is small beside the noise. */
const ROUNDS = 301;
const ROUND_MS = 80;

async function readers({ server, socketOf }) {
  const clients = await clientsOf(server.joinLink, { count: 100, socketOf, line: "yes | head -c 512 > f" });
  return (milliseconds) => throughput(clients, (client) => client.run("cat f"), milliseconds);
}

/** A room of 45 with a file open each, whose history is full of their writes, seeks and reads. */
async function busyRoom() {
  const server = await threadosServer();
  const clients = await clientsOf(server.joinLink, { count: 45, line: "open f{} w+" });
  const loop = "for i in $(seq 160); do write 3 hello; seek 3 0; read 3 2; done > /dev/null";
  // So that those who come later may look back at it.
  const lecturer = await LeanClient.hello(server.operatorLink);
  await lecturer.run("present");
  await Promise.all(clients.map((client) => client.run(loop)));
  await lecturer.run("present off");
  return server;
}

/** The time from each action in the page until the frame that shows its step has been drawn. */
async function timesToShow(actions) {
  const { hasChromium, startBrowser } = await import("../support/browser.ts");
  if (!hasChromium) return undefined;
  const browser = await startBrowser();
  later(browser.close);
  const page = await browser.open((await busyRoom()).joinLink);
  await page.locator(".card").first().waitFor();
  const times = [];
  for (const distance of actions) {
    times.push(
      await page.evaluate(async (distance) => {
        const slider = document.querySelector<HTMLInputElement>(".timeline input");
        const wanted = `step ${slider.valueAsNumber + distance} `;
        const start = performance.now();
        if (distance === -1) document.querySelector<HTMLElement>("[aria-label=Back]").click();
        else {
          slider.valueAsNumber += distance;
          slider.dispatchEvent(new Event("input"));
        }
        do await new Promise(requestAnimationFrame); while (
          !slider.getAttribute("aria-valuetext").startsWith(wanted)
        );
        await new Promise((resolve) => setTimeout(resolve));
        return performance.now() - start;
      }, distance),
    );
  }
  return times;
}

function summary(times) {
  if (!times) return { skipped: "there is no Chromium" };
  const [first, ...rest] = times;
  const detail = `slowest of ${rest.length}: ${rounded(Math.max(...rest))} ms`;
  return {
    figure: median(rest),
    detail: `${detail}; the first Back, with its downloads: ${rounded(first)} ms`,
  };
}

export const REWIND = [
  ...Object.entries({ fsize: callers, "durable writes": durableWriters, "cat of 512 bytes": readers }).map((
    [work, start],
  ) => ({
    title: `100 clients' ${work}, with the history against without`,
    target: { atLeast: 0.95, unit: "×" },
    async run() {
      const server = await writersServer(await flagsForPlain("core/timeline/history.ts"));
      const [measure, operator] = [
        await start({ server, socketOf: "Deno" }),
        await LeanClient.hello(server.operatorLink),
      ];
      const measureAndSwitch = () => measure(ROUND_MS).finally(() => operator.run("calls --clear"));
      return inTurns({ ours: measureAndSwitch, theirs: measureAndSwitch, unit: "a second", rounds: ROUNDS });
    },
  })),
  {
    title: "a step back in the page, in a room of 45",
    target: { atMost: 50, unit: " ms" },
    run: async () => summary(await timesToShow(Array(41).fill(-1))),
  },
  {
    title: "a jump across 10,000 steps in the page",
    target: { atMost: 200, unit: " ms" },
    run: async () =>
      summary(await timesToShow([-1, ...Array.from({ length: 20 }, (_, i) => i % 2 ? 10_000 : -10_000)])),
  },
  {
    title: "p99 of fsize and write, beside 45 people who look back",
    target: { atMost: 20, unit: " ms" },
    async run() {
      const { joinLink } = await busyRoom();
      const client = await LeanClient.hello(joinLink);
      await client.run("open mine w");
      await startScript("scrubbers.ts", joinLink).next();
      return honestCalls(client);
    },
  },
];
