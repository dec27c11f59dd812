import { it } from "#bdd";
import { expect } from "#expect";
import { describeInBrowser, typeLine, waitForText } from "../support/browser.ts";
import { expectTexts, press, useRoom } from "./room.ts";

describeInBrowser("the editor of a file that is renamed", () => {
  const room = useRoom();

  async function runAfterRenames() {
    const other = await room.user("other", "echo echo one > f");
    const page = await room.join();
    await typeLine(page, "edit f");
    await page.locator(".cm-content:focus").waitFor();
    await page.keyboard.type("echo mine; ");
    await other.out("mv f g; mv g 'h i'");
    await waitForText(page, '"h i"');
    await press(page, "Run");
    await expectTexts(page.locator("dialog h2"), ['"f" was renamed to "h i" meanwhile']);
    return { other, page };
  }

  for (const [name, files] of [["h i", "h i\n"], ["f", "f\nh i\n"]]) {
    it(`says so, and saves and runs it as "${name}" if asked to`, async () => {
      const { other, page } = await runAfterRenames();
      await press(page, `Save as "${name}"`);
      await waitForText(page, /^mine\none/m);
      await expectTexts(page.locator(".editor h2"), [name]);
      expect(await other.out("ls")).toBe(files);
      expect(await page.evaluate(() => Object.keys(localStorage).filter((key) => /draft/.test(key)))).toEqual(
        [],
      );
    });
  }
});
