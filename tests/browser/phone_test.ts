import { it } from "#bdd";
import { expect } from "#expect";
import { describeInBrowser, typeLine, waitUntilConnected } from "../support/browser.ts";
import { press, showTab, useRoom } from "./room.ts";

const FINGER = 44;
const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };

describeInBrowser("the page on a phone", () => {
  const room = useRoom();

  for (const width of [360, 390]) {
    it(`has controls for a finger, and a header of two rows, at ${width} px`, async () => {
      const page = await room.operate({ viewport: { width, height: 844 }, hasTouch: true, isMobile: true });
      await press(page, "Fork");
      await waitUntilConnected(page, 1);
      await page.getByRole("button", { name: "2 here" }).waitFor();
      const sizes = await page.locator(":is(.top, .pane) :is(button, input):visible").evaluateAll((all) =>
        all.map((each) => [each.ariaLabel ?? each.textContent, each.offsetWidth, each.offsetHeight])
      );
      expect(sizes.length).toBeGreaterThan(20);
      expect(sizes.filter(([, ...sides]) => Math.min(...sides) < FINGER)).toEqual([]);
      expect((await page.locator(".top").boundingBox()).height).toBeLessThan(2.25 * FINGER);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
    });
  }

  it("has tabs, rows and outcomes for a finger", async () => {
    const page = await room.join(PHONE);
    await typeLine(page, "touch f; race l own-pointers");
    const heights = {};
    for (
      const [tab, part] of [["Disk", ".tabs button"], ["Disk", ".outcome"], ["Files", ".choice"], [
        "Activity",
        ".call",
      ]]
    ) {
      await showTab(page, tab);
      heights[part] = (await page.locator(part).first().boundingBox()).height;
    }
    expect(Object.entries(heights).filter(([, height]) => Number(height) < FINGER)).toEqual([]);
  });

  it("has the inspector right under a presentation, and its own terminal below that", async () => {
    const page = await room.join(PHONE);
    await (await room.server.operator()).out("present");
    const tops = [];
    for (const part of [".presented", ".inspector", ".terminal-box"]) {
      tops.push((await page.locator(part).boundingBox()).y);
    }
    expect(tops).toEqual(tops.toSorted((a, b) => a - b));
  });
});
