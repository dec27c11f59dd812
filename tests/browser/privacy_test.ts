// What a page keeps off the projector, out of a recording, and from those who come late.

import { it } from "#bdd";
import { expect } from "#expect";
import { SysLib } from "../../core/kernel/syslib.ts";
import { readRecording } from "../../core/timeline/recording.ts";
import { packTimeline } from "../../core/timeline/timeline.ts";
import {
  describeInBrowser,
  terminalText,
  typeLine,
  waitForText,
  waitUntilConnected,
} from "../support/browser.ts";
import { Client } from "../support/client.ts";
import { text } from "../support/kernel.ts";
import { downloadOf, expectTexts, press, useRoom } from "./room.ts";

const expectSentence = (page, wanted) => expectTexts(page.locator(".sentence"), [wanted]);

async function recordingOf(page) {
  await press(page, "Save recording");
  const { bytes } = await downloadOf(page, () => press(page, "Save"));
  return await readRecording(text(bytes).match(/hidden>([\w+/=]+)</)[1]);
}

describeInBrowser("privacy in the page", () => {
  const room = useRoom();

  it("gives a presenting lecturer a button for each operator link, and takes an earlier one off the screen", async () => {
    const lecturer = await room.operate({ permissions: ["clipboard-read", "clipboard-write"] });
    await typeLine(lecturer, "room new early");
    await waitForText(lecturer, "Operator link: http");
    await typeLine(lecturer, "present");
    expect(await waitForText(lecturer, "This terminal was cleared")).not.toContain("#key");
    await typeLine(lecturer, "room new team >&2");
    await waitForText(
      lecturer,
      /Operator link: \(the button below copies it\)\nJoin link:.*Viewer link/s,
    );
    for (const name of ["early", "team"]) {
      await press(lecturer, `Copy the operator link of ${name}`);
      const link = await lecturer.evaluate(() => navigator.clipboard.readText());
      expect((await Client.connect(link)).welcome).toMatchObject({ room: name, role: "operator" });
      expect((await terminalText(lecturer)).replaceAll("\n", "")).not.toContain(link.slice(-16));
    }
  });

  it("lets a latecomer look back to their arrival, also after a reload, and follow the lecturer further", async () => {
    const lecturer = await room.operate();
    await typeLine(lecturer, "name lecturer; echo secret > f; echo one > f; echo two > f; echo ready");
    await waitForText(lecturer, "\nready");
    const late = await room.join();
    await late.reload();
    await waitUntilConnected(late);
    await late.locator(".card").first().waitFor(); // the slider's range comes with the picture
    await late.getByRole("slider").press("Home");
    await expectSentence(late, "The room's history starts here.");
    await expectTexts(late.locator(".position"), [/^step 23 of/]);

    await typeLine(lecturer, "present");
    await lecturer.getByRole("slider").fill("14");
    await expectSentence(late, /^lecturer \(thread 1\) wrote 4 bytes to "f"/);
    await expectTexts(late.locator(".position"), [/^step 14 of/]);
    expect(text(packTimeline(await recordingOf(late)))).not.toContain("secret");
    await press(lecturer, "Live");
    await expectTexts(late.locator(".position"), []);
    await late.getByRole("slider").fill("14");
    await expectTexts(late.locator(".position"), [/^step 14 of/]);
  });

  it("names in a recording only its saver and the presenter, and leaves homework out", async () => {
    const lecturer = await room.server.operator({ name: "Lecturer", terminal: true });
    await lecturer.out("lab assign w pointers; present");
    const page = await room.join();
    await room.user("Bystander", "open f w; (ls)");
    await page.locator(".presented .screen").waitFor();
    const own = page.locator(".pane[data-connected]");
    await typeLine(own, "name Saver; ps; rm f; lab start w");
    await waitForText(own, "Homework link:");
    const recording = await recordingOf(page);
    const all = text(packTimeline(recording));
    expect(
      [/Lecturer/, /Saver/, /held open by user-1/, /Bystander|Homework link/].map((each) => each.test(all)),
    )
      .toEqual([true, true, true, false]);
  });

  it("keeps the steps on show through a flood, says what is missing after them, and saves them", async () => {
    const page = await room.operate();
    await typeLine(page, "name ada; open f w; write 3 two");
    await expectTexts(page.locator(".entry .seek b"), ["3"]);
    await press(page, "Back");
    await expectSentence(page, /created "f"/);
    const [{ history, kernel }] = room.server.rooms.loaded();
    const own = new SysLib(kernel, kernel.threads.get(1));
    while (history.first < 100) own.list();

    expect((await recordingOf(page)).steps[2]).toMatchObject({ call: "open", file: "f" });
    await press(page, "Forward");
    await expectSentence(page, /wrote 3 bytes to "f"/);
    await press(page, "Forward");
    await expectSentence(page, /^The room no longer has [\d,]+ steps here/);
  });
});
