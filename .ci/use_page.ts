// Uses an installed server's page in Chromium: the editor and the player, which a page fetches only on first use.
// The arguments are the operator link, a recording that the installed command has made, a path for another, and
// a playground that it has made.

import { pathToFileURL } from "node:url";
import { expect } from "#expect";
import { downloadOf, expectTexts, press } from "../tests/browser/room.ts";
import { startBrowser, typeLine, waitForText } from "../tests/support/browser.ts";

const [link, recorded, saved, playground] = Deno.args;
const browser = await startBrowser();

async function expectToPlay(path: string, sentence: RegExp): Promise<void> {
  const player = await browser.newPage({ offline: true });
  await player.goto(pathToFileURL(path).href);
  await player.getByRole("slider").press("End");
  await expectTexts(player.locator(".sentence"), [sentence]);
}

try {
  const page = await browser.open(link);
  await typeLine(page, "edit greet");
  await page.locator(".cm-content:focus").waitFor();
  await page.keyboard.type("echo $((6 * 7))");
  await press(page, "Run");
  await waitForText(page, /^42$/m);
  await typeLine(page, "open greet r");
  await waitForText(page, /^3$/m);

  await press(page, "Save recording");
  const { bytes } = await downloadOf(page, () => press(page.getByRole("dialog"), "Save"));
  await Deno.writeFile(saved, bytes);
  await expectToPlay(saved, /opened "greet" in mode r/);
  await expectToPlay(recorded, /created "notes"/);

  const alone = await browser.open(pathToFileURL(playground).href, { offline: true });
  await typeLine(alone, "echo $((6 * 7))");
  await waitForText(alone, /^42$/m);
  expect(browser.problems).toEqual([]);
} finally {
  await browser.close();
}
