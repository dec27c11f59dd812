// The text fields of a phone hold exactly what was typed.

import { it } from "#bdd";
import { expect } from "#expect";
import { describeInBrowser, waitForText } from "../support/browser.ts";
import { edit } from "./editor_page.ts";
import { press, pressInMenu, useRoom } from "./room.ts";

const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };

describeInBrowser("the text fields of a phone", () => {
  const room = useRoom();

  it("are neither corrected, capitalised nor spell-checked", async () => {
    const [page, lecturer] = [await room.join(PHONE), await room.server.operator()];
    await lecturer.out("ask echo yes");
    await page.getByLabel("Your answer").waitFor();
    await edit(page, "f");
    await page.keyboard.press("Control+f");
    await pressInMenu(page, "New room");
    const fields = await page.locator("input:not([type=range], [type=checkbox]), textarea, .cm-content")
      .evaluateAll((fields) =>
        fields.map((field) => ({
          html: field.outerHTML,
          isMeddledWith: field.autocorrect || field.spellcheck || field.autocapitalize !== "none",
        }))
      );
    expect(fields).toHaveLength(8);
    expect(fields.filter(({ isMeddledWith }) => isMeddledWith)).toEqual([]);
  });

  it("recall a command of several lines, which can be edited and run again", async () => {
    const page = await room.join(PHONE);
    const box = page.getByLabel("Command");
    for (const line of ["for i in a↵ # one", "do echo $i", "done"]) {
      await box.fill(line);
      await press(page, "Enter");
    }
    await waitForText(page, /\na↵\n/);
    await press(page, "Previous");
    await box.fill((await box.inputValue()).replace("$i", "$i$i"));
    await press(page, "Enter");
    await waitForText(page, /\n> done\na↵a↵\n/);
  });
});
