// A recording in a frame of somebody else's page.

import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { it } from "#bdd";
import { expect } from "#expect";
import { describeInBrowser, eventually } from "../support/browser.ts";
import { threados } from "../support/process.ts";
import { downloadOf, expectTexts, press, showTab, useRoom } from "./room.ts";

describeInBrowser("a recording in a sandboxed frame", () => {
  const room = useRoom();

  async function embed(lesson) {
    const [source, recording, host] = ["a.lesson", "a.html", "host.html"].map((name) =>
      join(room.server.dir, name)
    );
    await Deno.writeTextFile(source, lesson);
    expect(await threados(["record", source, "--out", recording])).toMatchObject({ code: 0 });
    await Deno.writeTextFile(
      host,
      '<!DOCTYPE html><iframe sandbox="allow-scripts allow-downloads" src="a.html" width=1200 height=700></iframe><p style="height:400vh">',
    );
    const page = await room.browser.newPage();
    await page.goto(pathToFileURL(host).href);
    return { page, frame: page.frameLocator("iframe") };
  }

  it("scrolls its own views, and never the page around it", async () => {
    const { page, frame } = await embed("a$ for i in $(seq 40); do touch f$i; done\na$ echo last > z\n");
    const click = (locator) => locator.dispatchEvent("click"); // a real one would scroll to the button
    await showTab(frame, "Files");
    await page.evaluate("scrollTo(0, 1500)");
    await eventually(async () => {
      await click(frame.getByRole("button", { name: "Next", exact: true }));
      expect(await frame.locator("tr.changed:last-child").allInnerTexts()).toEqual([
        expect.stringMatching(/^z/),
      ]);
    });
    const isInList = (row) =>
      row.getBoundingClientRect().bottom <= row.closest(".listing").getBoundingClientRect().bottom + 1;
    expect(await frame.locator("tr.changed:last-child").evaluate(isInList)).toBe(true);
    await click(frame.locator("tr.changed:last-child"));
    await click(frame.getByRole("button", { name: "Blocks" }));
    await click(frame.locator(".inode-tree button.pointer").first());
    await frame.locator(".block-detail").waitFor();
    expect(await page.evaluate("scrollY")).toBe(1500);
  });

  it("takes an answer by button and by Enter, and has a dialog that works", async () => {
    const { page, frame } = await embed("a$ ask echo yes\na$ reveal\n");
    const field = frame.getByLabel("Your answer");
    await field.fill("no");
    await press(frame, "Answer");
    await expectTexts(frame.locator(".question p.muted"), [/^Your answer is no/]);
    await field.fill("yes");
    await field.press("Enter");
    await expectTexts(frame.locator(".question p.muted"), [/^Your answer is yes/]);
    await press(frame, "Save figure");
    expect((await downloadOf(page, () => press(frame, "SVG"))).name).toBe("open-files.svg");
  });
});
