// Whatever happens to its file, the editor calls no text saved that is not, and drops none unasked.

import { it } from "#bdd";
import { expect } from "#expect";
import { describeInBrowser, typeLine, waitForText, waitUntilConnected } from "../support/browser.ts";
import { text } from "../support/kernel.ts";
import {
  answer,
  edit,
  expectBanner,
  expectLines,
  expectQuestion,
  expectStatus,
  save,
  withSwitch,
} from "./editor_page.ts";
import { downloadOf, expectTexts, press, useRoom } from "./room.ts";

describeInBrowser("text that was saved", () => {
  const room = useRoom();

  async function bobSaves(options?) {
    const [bob, ada] = [await room.join(options), await room.server.operator()];
    await ada.out("echo -n old > f; snapshot save before");
    await edit(bob, "f", "bob's ");
    await save(bob);
    return { bob, ada };
  }

  async function loadTheirs(page) {
    await press(page, "Save");
    await answer(page, "Load theirs");
    await expectLines(page, "ada's");
  }

  it("is unsaved again, and is asked about, however the file loses it", async () => {
    const { bob, ada } = await bobSaves();
    const losses = [
      [() => ada.out("echo -n new > f"), "changed", "Overwrite"],
      [() => typeLine(bob, "echo own >> f"), "changed", "Overwrite"],
      [() => ada.out("snapshot restore before -y"), "changed", "Overwrite"],
      [() => ada.out("rm f"), "deleted or renamed", "Save it again"],
      [() => ada.out("format 48 -y"), "deleted or renamed", "Save it again"],
    ] as const;
    for (const [lose, fate, choice] of losses) {
      await lose();
      await expectStatus(bob, "unsaved");
      await expectBanner(bob, `The file was ${fate} meanwhile.`);
      await press(bob, "Close");
      await expectQuestion(bob, 'Save "f" before closing it?');
      await answer(bob, "Cancel");
      await press(bob, "Save");
      await answer(bob, choice);
      await expectStatus(bob, "saved");
      expect(await ada.out("cat f")).toBe("bob's old");
    }
  });

  it("can be restored after Load theirs, also after Undo, Redo and Close", async () => {
    const { bob, ada } = await bobSaves();
    await ada.out(`echo -n "ada's" > f`);
    await loadTheirs(bob);
    await press(bob, "Restore");
    await expectLines(bob, "bob's old");
    await bob.keyboard.press("Control+z");
    await expectLines(bob, "ada's");
    await press(bob, "Close");
    await bob.locator(".editor").waitFor({ state: "detached" });
    await edit(bob, "f");
    await press(bob, "Restore");
    await expectLines(bob, "bob's old");
  });

  it("overwrites nothing unasked after Undo has taken Load theirs back, and has its own line ends", async () => {
    const { bob, ada } = await bobSaves();
    await bob.locator(".cm-content").fill("bob's\n");
    await ada.out(String.raw`printf "ada's\r\n" > f`);
    await press(bob, "Save");
    await answer(bob, "Load theirs");
    await expectLines(bob, "ada's", "");
    await bob.keyboard.press("Control+z");
    await expectLines(bob, "bob's", "");
    await press(bob, "Save");
    await answer(bob, "Overwrite");
    await expectStatus(bob, "saved");
    expect(await ada.out("cat f")).toBe("bob's\n");
  });

  it("is set aside by a second edit, which shows the file as it is now", async () => {
    const { bob } = await bobSaves();
    await typeLine(bob, "echo -n new > f; edit f");
    await expectLines(bob, "new");
    await press(bob, "Restore");
    await expectLines(bob, "bob's old");
  });

  it("is asked about while there is no connection, and outlasts a reload that finds it overwritten", async () => {
    const { bob, ada } = await bobSaves({ init: withSwitch });
    await bob.evaluate("setOffline(true)");
    await bob.locator("[data-connected=false]").waitFor();
    await ada.out(`echo -n "ada's" > f`);
    await press(bob, "Close");
    await expectTexts(bob.locator("dialog p"), [/^The server does not answer/]);
    await answer(bob, "Cancel");
    await bob.reload();
    await expectLines(bob, "bob's old");
    await expectStatus(bob, "unsaved");
    await loadTheirs(bob);
  });

  it("is known to be overwritten as soon as the connection is back", async () => {
    const { bob, ada } = await bobSaves({ init: withSwitch });
    await bob.evaluate("setOffline(true)");
    await ada.out("echo > f");
    await bob.evaluate("setOffline(false)");
    await waitUntilConnected(bob);
    await expectStatus(bob, "unsaved");
  });

  it("can be downloaded after its room is deleted", async () => {
    const operator = await room.server.operator();
    const [, link] = (await operator.out("room new team")).match(/Join link: +(\S+)/);
    const bob = await room.browser.open(link);
    await edit(bob, "f", "bob's");
    await save(bob);
    await operator.out("room delete team -y");
    await waitForText(bob, "Press Enter");
    await typeLine(bob, "");
    const { name, bytes } = await downloadOf(bob, () => press(bob, "Download your text"));
    expect([name, text(bytes)]).toEqual(["f", "bob's"]);
  });
});
