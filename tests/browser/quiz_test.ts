import { it } from "#bdd";
import { expect } from "#expect";
import { describeInBrowser, typeLine, waitForText } from "../support/browser.ts";
import { diskIn, exercises } from "../support/quiz.ts";
import { expectTexts, press, showTab, textsOf, useRoom } from "./room.ts";

describeInBrowser("quiz in the page", () => {
  const room = useRoom();

  it("shows a viewer the damaged disk while the keyboard stays in the terminal, and the finding only afterwards", async () => {
    const [{ text, answer }] = await exercises("damage", { seed: 3 });
    const page = await room.browser.open(room.server.viewerLink);
    await typeLine(page, "quiz --seed 3 damage");
    await expectTexts(page.locator(".moment b"), ["Question 1: damage"]);
    expect(await textsOf(page.getByRole("tab"))).toEqual(["Open files", "Disk", "Files", "Activity"]);
    await waitForText(page, "Your answer:");
    await page.keyboard.type(answer);

    const [, { inode, blocks }] = diskIn(text).files;
    await page.getByLabel("File on the map").selectOption(String(inode));
    await expectTexts(page.locator(".inode-tree button.pointer"), ["1", ...blocks.map(String)]);
    expect(await page.locator(".findings, .banner").count()).toBe(0);

    await typeLine(page, "");
    await waitForText(page, "Right.");
    await expectTexts(page.locator(".moment b"), ["Question 1: damage, explained"]);
    await expectTexts(page.locator(".findings h2"), ["Free list cycle"]);
    await press(page, "Back");
    await expectTexts(page.locator(".findings h2"), []);

    await press(page, "Live");
    await showTab(page, "Files");
    await page.getByText("The disk has no files").waitFor();
  });
});
