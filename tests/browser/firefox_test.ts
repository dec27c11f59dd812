// A smoke test in the Firefox that users have. Playwright drives only a build of its own, so this uses Puppeteer.

import { afterAll, afterEach, beforeEach, describe, it } from "#bdd";
import { expect } from "#expect";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { findBrowser } from "../support/browser.ts";
import { courseSite, LESSON } from "../support/playground.ts";
import { threados } from "../support/process.ts";
import { stoppedAfterEach } from "../support/server.ts";
import { bundledTool } from "../support/tools.ts";
import { eventually } from "../support/wait.ts";

const executablePath = findBrowser("Firefox", {
  variable: "FIREFOX",
  commands: ["firefox-esr", "firefox"],
  places: [
    "/Applications/Firefox.app/Contents/MacOS/firefox",
    "C:/Program Files/Mozilla Firefox/firefox.exe",
  ],
});

/** Runs in the page. */
function watchForProblems() {
  const problems = globalThis.problems = [];
  addEventListener("error", ({ message }) => problems.push(message));
  addEventListener("unhandledrejection", ({ reason }) => problems.push(String(reason)));
  addEventListener("securitypolicyviolation", ({ violatedDirective }) => problems.push(violatedDirective));
}

function waitForText(page, pattern) {
  return eventually(async () => {
    const rows = await page.$$eval(".xterm-rows > div", (rows) => rows.map((row) => row.textContent));
    expect(rows.map((row) => row.replaceAll("\u00a0", " ").trimEnd()).join("\n").trimEnd()).toMatch(pattern);
  });
}

async function typeLine(page, line) {
  await page.bringToFront();
  await page.type(".xterm-helper-textarea", line);
  await page.keyboard.press("Enter");
}

(executablePath ? describe : describe.skip)("in Firefox", () => {
  const pages = [];
  let browser;

  beforeEach(async () => {
    browser ??= await (await bundledTool("puppeteer-core")).launch({ browser: "firefox", executablePath });
  });
  afterEach(async () => {
    const opened = pages.splice(0);
    const problems = await Promise.all(opened.map((page) => page.evaluate(() => problems)));
    for (const page of opened) await page.browserContext().close();
    expect(problems.flat()).toEqual([]);
  });
  afterAll(() => browser?.close());
  const start = stoppedAfterEach();
  const site = stoppedAfterEach(courseSite);

  async function open(link) {
    const page = await (await browser.createBrowserContext()).newPage();
    await page.setViewport({ width: 1280, height: 800 });
    await page.evaluateOnNewDocument(watchForProblems);
    await page.goto(link);
    await waitForText(page, /\$$/);
    pages.push(page);
    return page;
  }

  it("two windows share a file, as the README says, and come back after a reload and a restart", async () => {
    const server = await start();
    const [writer, reader] = [await open(server.joinLink), await open(server.joinLink)];
    await typeLine(writer, "open notes w+");
    await typeLine(writer, "write 3 hello");
    await waitForText(writer, /^5$/m);
    await typeLine(reader, "open notes r");
    await typeLine(reader, "read 3 5");
    await waitForText(reader, /^hello$/m);
    await eventually(async () => expect(await reader.$$(".entry")).toHaveLength(2));

    reader.on("dialog", (question) => question.accept()); // it has a file open
    await reader.evaluate(() => void setTimeout(() => location.reload()));
    await waitForText(reader, /back\s+in\s+thread/);
    await server.restart();
    await waitForText(writer, /You have a new thread/);
    await typeLine(writer, "echo Größe 😀; cat notes");
    await waitForText(writer, /^Größe 😀\nhello$/m);
  });

  it("Page Up steps back, and a recording plays from a file", async () => {
    const server = await start();
    const page = await open(server.joinLink);
    const expectSentence = (pattern) =>
      eventually(async () => expect(await page.$eval(".sentence", (p) => p.textContent)).toMatch(pattern));
    await typeLine(page, "echo a > notes; rm notes");
    await page.waitForSelector('.timeline input[max="9"]');
    await page.keyboard.press("PageUp");
    await expectSentence(/closed fd 32/);

    const [lesson, recording] = ["a.lesson", "a.html"].map((name) => join(server.dir, name));
    await Deno.writeTextFile(lesson, "A note.\n\nada$ echo hi > f\n");
    await threados(["record", lesson, "--out", recording]);
    await page.goto(pathToFileURL(recording).href);
    await page.waitForSelector(".note");
    await page.keyboard.press("ArrowRight");
    await expectSentence(/wrote 3 bytes to "f"/);
  });

  it("the editor saves a file and runs it", async () => {
    const server = await start();
    const page = await open(server.joinLink);
    await typeLine(page, "edit mytest");
    await page.waitForSelector(".cm-content:focus");
    await page.keyboard.type("echo one\necho 'two'");
    await page.click("[aria-label=Run]");
    await waitForText(page, /\$ sh mytest$/m);
    expect(await (await server.connect()).out("cat mytest")).toBe("echo one\necho 'two'");
  });

  it("a playground runs from a file, and keeps its disk", async () => {
    const page = await open((await (await site()).publish("p.html")).file);
    await typeLine(page, "echo kept > f; while :; do :; done");
    await page.waitForSelector('.timeline input[max="8"]');
    await page.keyboard.down("Control");
    await page.keyboard.press("c");
    await page.keyboard.up("Control");
    await waitForText(page, /\^C.*\$$/s);
    await page.reload();
    await waitForText(page, /\$$/);
    await typeLine(page, "cat f");
    await waitForText(page, /^kept$/m);
  });

  it("a playground's lesson is tried in a frame that may only run scripts", async () => {
    const course = await site();
    const page = await open((await course.publish("bare.html")).http);
    await course.publish("p.html", { lesson: LESSON });
    await page.goto((await course.frame("p.html")).http);
    const frame = await eventually(async () => {
      const found = await (await page.$("iframe")).contentFrame();
      expect(await found.$eval(".note", (note) => note.textContent)).toContain("Try");
      return found;
    });
    expect(await frame.$eval(".top .state", (tag) => tag.textContent)).toBe("Not saved");
    await page.evaluate("scrollTo(0, 9999)");
    await frame.click("[aria-label=Next]");
    await frame.waitForSelector(".stage .prompt");
    await frame.click(".try");
    await frame.waitForSelector(".desk[hidden]");
    await frame.type(".xterm-helper-textarea", "write $fd X; cat notes\n");
    await waitForText(frame, /^helloX$/m);
  });
});
