// Memory, start-up time and the page's weight. Memory is read from /proc, so it needs Linux.

import { fileURLToPath } from "node:url";
import { setTimeout as delay } from "node:timers/promises";
import { courseSite } from "../support/playground.ts";
import { temporaryFolder } from "../support/process.ts";
import { until } from "../support/wait.ts";
import { later, LeanClient, many, median, rounded, threadosServer } from "./harness.ts";
import { NO_TTYD, startTtyd } from "./ttyd.ts";

/** The proportional set size of a process and its children, in KiB. */
function memoryOf(pid) {
  const own = Number(Deno.readTextFileSync(`/proc/${pid}/smaps_rollup`).match(/^Pss: +(\d+)/m)[1]);
  const children = Deno.readTextFileSync(`/proc/${pid}/task/${pid}/children`).split(" ").filter(Boolean);
  return children.reduce((sum, child) => sum + memoryOf(child), own);
}

async function memoryPerSession({ pid, connect }, count) {
  await connect();
  const before = memoryOf(pid);
  await many(count, connect);
  await delay(2000);
  return (memoryOf(pid) - before) / count;
}

async function timeToListen() {
  const { disk, stop } = await temporaryFolder();
  later(stop);
  const start = performance.now();
  const child = new Deno.Command(Deno.execPath(), {
    args: ["task", "-q", "start", "--port", "0", "--disk", disk],
    cwd: fileURLToPath(new URL("../../", import.meta.url)),
    stdout: "piped",
    stderr: "null",
  }).spawn();
  await child.stdout.getReader().read();
  const elapsed = performance.now() - start;
  child.kill("SIGTERM");
  await child.status;
  return elapsed;
}

const BUSY_LINES = [
  "while :; do echo x > f; done",
  "yes",
  "race 'for t in 1 2 3 4 5; do for i in 1 2 3 4; do echo $t >> r; done & done; wait'",
];

async function playgroundInChromium() {
  const { hasChromium, startBrowser } = await import("../support/browser.ts");
  if (!hasChromium) return {};
  const [browser, site] = [await startBrowser(), await courseSite()];
  later(browser.close);
  later(site.stop);
  return { browser, file: (await site.publish("p.html")).file };
}

/** Runs in the page, whose clock starts with the navigation. */
function noteFirstPrompt() {
  new MutationObserver(() => {
    if (document.querySelector(".xterm-rows")?.textContent.includes("$")) {
      globalThis.promptAt ??= performance.now();
    }
  }).observe(document, { childList: true, subtree: true });
}

/** Runs in the page: the longest time between two of its frames. */
async function longestPause(milliseconds) {
  let longest = 0;
  for (let last = performance.now(), end = last + milliseconds; last < end;) {
    await new Promise(requestAnimationFrame);
    longest = Math.max(longest, -last + (last = performance.now()));
  }
  return longest;
}

export const FOOTPRINT = [{
  title: "memory for an idle session, at 2,000",
  target: { atMost: 60, unit: " KiB" },
  async run() {
    if (Deno.build.os !== "linux") return { skipped: "it needs /proc" };
    const { pid, joinLink } = await threadosServer();
    const figure = await memoryPerSession({ pid, connect: () => LeanClient.hello(joinLink) }, 2000);
    const ttyd = await startTtyd();
    return {
      figure,
      detail: ttyd ? `ttyd with bash, at 500: ${rounded(await memoryPerSession(ttyd, 500))} KiB` : NO_TTYD,
    };
  },
}, {
  title: "deno task start until it listens, from a warm cache",
  target: { atMost: 1000, unit: " ms" },
  async run() {
    const times = [];
    for (let i = 0; i < 7; i++) times.push(await timeToListen());
    return { figure: median(times), detail: `slowest of 7: ${rounded(Math.max(...times))} ms` };
  },
}, {
  title: "the page's first load, compressed",
  target: { atMost: 250, unit: " KB" },
  async run() {
    const { firstLoad, hasChromium, startBrowser } = await import("../support/browser.ts");
    if (!hasChromium) return { skipped: "there is no Chromium" };
    const browser = await startBrowser();
    later(browser.close);
    const { bytes, urls } = await firstLoad(browser, (await threadosServer()).joinLink);
    return { figure: bytes / 1000, detail: `${urls.length} requests` };
  },
}, {
  title: "a playground's first prompt, from a file",
  target: { atMost: 1000, unit: " ms" },
  async run() {
    const { browser, file } = await playgroundInChromium();
    if (!browser) return { skipped: "there is no Chromium" };
    const times = [];
    for (let i = 0; i < 7; i++) {
      const page = await browser.newPage({ init: noteFirstPrompt });
      await page.goto(file);
      await until(() => page.evaluate("globalThis.promptAt"));
      times.push(await page.evaluate("promptAt"));
      await page.context().close();
    }
    const size = rounded(Deno.statSync(new URL(file)).size / 1000);
    return { figure: median(times), detail: `slowest of 7: ${rounded(Math.max(...times))} ms; ${size} KB` };
  },
}, {
  title: "a playground's longest pause, during an endless loop, a flood and a race",
  target: { atMost: 200, unit: " ms" },
  async run() {
    const { browser, file } = await playgroundInChromium();
    if (!browser) return { skipped: "there is no Chromium" };
    const { typeLine } = await import("../support/browser.ts");
    const pauses = [];
    for (const line of BUSY_LINES) {
      const page = await browser.open(file);
      await typeLine(page, line);
      pauses.push(await page.evaluate(longestPause, 3000));
      await page.context().close();
    }
    return { figure: Math.max(...pauses), detail: `in turn: ${pauses.map(rounded).join(", ")} ms` };
  },
}];
