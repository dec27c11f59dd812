// Real Chromium for tests: pages, their terminals, and waiting for what they show.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import process from "node:process";
import { afterAll, afterEach, beforeEach, describe } from "#bdd";
import { expect } from "#expect";
import { buildClient } from "../../client/build.ts";
import { tool } from "./tools.ts";
import { eventually, PATIENCE_MS, until } from "./wait.ts";

export { eventually };

const UNWANTED_FEATURES = [
  // Every window would load the address bar's popups, which cost as much as our page.
  ...["WebUIOmniboxPopup", "WebUIOmniboxAimPopup", "SpareRendererForSitePerProcess"],
  // This list replaces Playwright's, which turns these off too.
  ...["AimEnabled", "AvoidUnnecessaryBeforeUnloadCheckSync", "DestroyProfileOnBrowserClose", "HttpsUpgrades"],
  ...["LensOverlay", "MediaRouter", "NetworkTimeServiceQuerying", "OptimizationHints", "PaintHolding"],
  ...["PreconnectToSearch", "ThirdPartyStoragePartitioning"],
];
const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--force-prefers-reduced-motion", // for the window's own parts: Playwright sets each page's preference
  `--disable-features=${UNWANTED_FEATURES}`,
];

/** Runs in the page. A blinking cursor has each page draw 60 frames a second, which takes a tenth of a core. */
function stopBlinking() {
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(".xterm-cursor-blink { animation: none !important }");
  document.adoptedStyleSheets.push(sheet);
}

function onThePath(command) {
  return (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, command));
}

/** The browser's path, from its variable, the PATH or the usual places. A notice says if there is none. */
export function findBrowser(name, { variable, commands, places }) {
  if (process.env.QUICK) return undefined; // as `deno task test:quick` asks
  const path = process.env[variable] || [...commands.flatMap(onThePath), ...places].find(existsSync);
  if (path) return path;
  const advice = `install ${name}, or set ${variable} to its path`;
  if (process.env.CI) throw new Error(`The tests in ${name} must run in CI: ${advice}.`);
  console.warn(`SKIPPED: the tests in ${name}. To run them, ${advice}.`);
}

const executablePath = findBrowser("Chromium", {
  variable: "CHROMIUM",
  commands: ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"],
  places: [
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "C:/Program Files/Google/Chrome/Application/chrome.exe",
    "C:/Program Files (x86)/Microsoft/Edge/Application/msedge.exe",
  ],
});

/** Chromium with no window around its pages. It takes a quarter less time, but keeps no page for the Back button. */
const headlessShell = !process.env.CHROMIUM && onThePath("chromium-headless-shell").find(existsSync);

await buildClient();

export const hasChromium = executablePath !== undefined;

/** `describe`, or `describe.skip` where there is no Chromium. */
export const describeInBrowser = executablePath ? describe : describe.skip;

/** Starts Chromium. `problems` gathers its pages' uncaught errors and breaches of the security policy. */
export async function startBrowser({ keepsPages = false } = {}) {
  const { chromium } = tool("playwright-core"); // slow to load, so not where the tests are skipped
  // Users' browsers keep pages for the Back button, which Playwright would turn off.
  const ignoreDefaultArgs = ["--disable-back-forward-cache"];
  const browser = await chromium.launch({
    executablePath: !keepsPages && headlessShell || executablePath,
    args: FLAGS,
    ignoreDefaultArgs,
  });
  const problems = [];

  /** A blank page of a new user. Takes Playwright's context options, and `init`, which runs before each load. */
  async function newPage({ init, ...options }: any = {}) {
    const context = await browser.newContext({ viewport: { width: 1280, height: 800 }, ...options });
    context.setDefaultTimeout(PATIENCE_MS);
    context.on("weberror", (event) => problems.push(String(event.error().stack)));
    context.on("console", (message) => {
      if (message.text().includes("Content Security Policy")) problems.push(message.text());
    });
    await context.addInitScript(stopBlinking);
    if (init) await context.addInitScript(init);
    return await context.newPage();
  }

  /** Opens a link as a new user, and waits until the page has its thread. */
  async function open(url, options?) {
    const page = await newPage(options);
    await page.goto(url);
    await waitUntilConnected(page);
    return page;
  }

  const closePages = () => Promise.all(browser.contexts().map((context) => context.close()));
  return { newPage, open, problems, closePages, close: () => browser.close() };
}

/** Call it inside a suite, whose tests then share one Chromium. Each has its own users, and must cause no problem. */
export function useBrowser(options?) {
  const browser: any = {};
  beforeEach(async () => {
    if (!browser.close) Object.assign(browser, await startBrowser(options));
  });
  afterEach(async () => {
    await browser.closePages();
    expect(browser.problems.splice(0)).toEqual([]);
  });
  afterAll(() => browser.close?.());
  return browser;
}

/** What a new user fetches until the page is connected and has its font. */
export async function firstLoad(browser, link) {
  const page = await browser.newPage();
  const responses = [];
  page.on("response", (response) => responses.push(response));
  await page.goto(link);
  await waitUntilConnected(page);
  await until(() => responses.some((response) => response.url().endsWith(".woff2")));
  const sizes = await Promise.all(responses.map((response) => response.request().sizes()));
  const bytes = sizes.reduce((sum, { responseBodySize }) => sum + responseBodySize, 0);
  return { bytes, urls: responses.map((response) => new URL(response.url())) };
}

/** The page's first terminal, or a further one. */
export function pane(page, index = 0) {
  return page.locator(".pane").nth(index);
}

export async function waitUntilConnected(page, index = 0) {
  await pane(page, index).and(page.locator("[data-connected=true]")).locator(".xterm-rows").waitFor();
}

/** The helpers below take a page, for its first terminal, or one `pane`. */
function paneOf(target) {
  return "goto" in target ? pane(target) : target;
}

/** Puts the text in at once, which is far faster than a key at a time. Tests of keys use `keyboard.type`. */
export async function typeLine(target, line) {
  const terminal = paneOf(target);
  await terminal.locator(".xterm-helper-textarea").focus();
  await terminal.page().keyboard.insertText(line);
  await terminal.page().keyboard.press("Enter");
}

/** The rows on the screen, without trailing blanks. */
export async function terminalText(target) {
  const rows = await paneOf(target).locator(".xterm-rows > div").allTextContents();
  return rows.map((row) => row.replaceAll("\u00a0", " ").trimEnd()).join("\n").trimEnd();
}

/** Waits until the screen has this string or matches this pattern, and returns the screen. */
export function waitForText(target, wanted) {
  const accept = (text) => typeof wanted === "string" ? text.includes(wanted) : wanted.test(text);
  return eventually(async () => {
    const text = await terminalText(target);
    if (!accept(text)) throw new Error(`The terminal never showed ${wanted}. It shows:\n${text}`);
    return text;
  });
}
