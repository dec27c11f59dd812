// The page says what is true of its threads now, and acts on the one that the user chose.

import { it } from "#bdd";
import { expect } from "#expect";
import {
  describeInBrowser,
  pane,
  terminalText,
  typeLine,
  waitForText,
  waitUntilConnected,
} from "../support/browser.ts";
import { expectTexts, press, useRoom } from "./room.ts";

const titles = (page) => page.locator(".pane-title .muted");

describeInBrowser("a page's threads", () => {
  const room = useRoom();

  async function withSecond(button) {
    const page = await room.join();
    await press(page, button);
    await waitUntilConnected(page, 1);
    return page;
  }

  it("name no parent that has ended", async () => {
    const page = await withSecond("Fork");
    await expectTexts(titles(page), ["thread 1", "thread 2, child of 1"]);
    await typeLine(pane(page, 0), "exit");
    await expectTexts(titles(page), ["thread 2"]);
  });

  for (const ending of ["exit", "kill"]) {
    it(`leave the picture after the last one's ${ending}, with their files`, async () => {
      await room.user("bob", "open kept w");
      const page = await room.join();
      await typeLine(page, "open notes w+");
      const picture = page.locator(".inspector .open-files");
      await expectTexts(picture, [/guest-2.*notes/]);
      if (ending === "exit") await typeLine(page, "exit");
      else await (await room.server.operator()).out("kill 2");
      await waitForText(page, "Press Enter");
      await expectTexts(picture, [/^(?!.*(guest-2|notes)).*bob.*kept/]);
    });
  }

  it("are chosen by a click on a title, for Fork and for the keyboard", async () => {
    const page = await withSecond("New thread");
    await titles(page).first().click();
    await page.keyboard.type("echo here\n");
    await waitForText(pane(page, 0), /^here/m);
    await press(page, "Fork");
    await expectTexts(titles(page), ["thread 1", "thread 2", "thread 3, child of 1"]);
  });

  it("are not forked in place of one that has ended", async () => {
    const page = await withSecond("New thread");
    await (await room.server.operator()).out("kill 2");
    await waitForText(pane(page, 1), "Press Enter");
    await press(page, "Fork");
    await expectTexts(page.locator(".message.failure"), [/^Cannot fork: .* not connected/]);
    await expectTexts(titles(page), ["thread 1", "thread 2"]);
  });

  it("hear once of a rename, and then of writes under the new name", async () => {
    const page = await room.join();
    await typeLine(page, "open notes w+");
    await waitForText(page, /^3/m);
    await room.user("bob", "mv notes n2", "echo hi >> n2");
    await waitForText(page, "3 bytes");
    expect((await terminalText(page)).match(/^•.*/gm)).toEqual([
      '• bob renamed "notes" to "n2"',
      '• bob wrote to "n2" (now 3 bytes)',
    ]);
  });
});
