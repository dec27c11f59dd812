// A server for each test, a browser for each suite, and ways to read the inspector.

import { readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { afterEach, beforeEach } from "#bdd";
import { expect } from "#expect";
import { eventually, useBrowser } from "../support/browser.ts";
import { startServer } from "../support/server.ts";
import { tool } from "../support/tools.ts";

/** Call it inside a suite. The object has its `server` while a test runs. */
export function useRoom(options?, browserOptions?) {
  const room = {
    server: undefined,
    browser: useBrowser(browserOptions),
    join: (pageOptions?) => room.browser.open(room.server.joinLink, pageOptions),
    operate: (pageOptions?) => room.browser.open(room.server.operatorLink, pageOptions),
    /** A user without a browser, who has run these lines. */
    async user(name, ...lines) {
      const client = await room.server.connect({ name });
      for (const line of lines) expect(await client.run(line)).toMatchObject({ status: 0 });
      return client;
    },
  };
  beforeEach(async () => void (room.server = await startServer(options)));
  afterEach(() => room.server.stop());
  return room;
}

export function press(scope, name) {
  return scope.getByRole("button", { name, exact: true }).click();
}

/** Presses an item of the header's menu, and leaves the menu closed. */
export async function pressInMenu(page, name) {
  await press(page, "Menu");
  await press(page.locator("#menu"), name);
  if (await page.locator("#menu").isVisible()) await page.keyboard.press("Escape");
}

export function showTab(page, name) {
  return page.getByRole("tab", { name, exact: true }).click();
}

/** The words of each match, with one space between them. */
export async function textsOf(locator) {
  return (await locator.allInnerTexts()).map((text) => text.replace(/\s+/g, " ").trim());
}

/** Waits until the matches read so. An item may be a pattern. */
export function expectTexts(locator, wanted) {
  const matchers = wanted.map((each) => each instanceof RegExp ? expect.stringMatching(each) : each);
  return eventually(async () => expect(await textsOf(locator)).toEqual(matchers));
}

/** Drops a file on the page. It holds `bytes`, or else `size` zeros. */
export function drop(page, name, { bytes, size, lastModified }: any) {
  return page.evaluate(([name, base64, size, lastModified]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(
      new File([base64 ? Uint8Array.fromBase64(base64) : new Uint8Array(size)], name, { lastModified }),
    );
    for (const type of ["dragenter", "dragover", "drop"]) {
      document.body.dispatchEvent(new DragEvent(type, { dataTransfer, bubbles: true, cancelable: true }));
    }
  }, [name, bytes?.toBase64(), size, lastModified]);
}

/** The file that `action` makes the browser save. */
export async function downloadOf(page, action) {
  const [download] = await Promise.all([page.waitForEvent("download"), action()]);
  return { name: download.suggestedFilename(), bytes: new Uint8Array(await readFile(await download.path())) };
}

/** The red, green, blue and alpha near the top of a block's cell, on the map or on its flashes. */
export function colourOfBlock(page, block, layer = 0) {
  return page.evaluate(([block, layer]) => {
    const canvas = document.querySelectorAll<HTMLCanvasElement>(".map canvas")[layer];
    const columns = Number(canvas.parentElement.dataset.columns);
    const cell = canvas.width / columns;
    const [x, y] = [(block % columns + 0.45) * cell, (Math.floor(block / columns) + 0.08) * cell];
    return [...canvas.getContext("2d").getImageData(x, y, 1, 1).data];
  }, [block, layer]);
}

/** The `init` of a page that `expectAccessible` is to check. */
export const AXE = readFileSync(tool.resolve("axe-core/axe.min.js"), "utf8");

export async function expectAccessible(page, screen) {
  await page.mouse.move(0, 0);
  const { violations, overflow } = await page.evaluate(async () => ({
    violations: (await globalThis.axe.run({ resultTypes: ["violations"] })).violations,
    overflow: document.documentElement.scrollWidth - innerWidth,
  }));
  const serious = violations.filter(({ impact }) => ["serious", "critical"].includes(impact))
    .flatMap(({ id, nodes }) =>
      nodes.map(({ target, failureSummary }) => `${id} ${target}: ${failureSummary}`)
    );
  expect({ screen, serious }).toEqual({ screen, serious: [] });
  expect({ screen, overflow }).toEqual({ screen, overflow: 0 });
}
