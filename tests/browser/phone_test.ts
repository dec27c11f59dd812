import { it } from "#bdd";
import { expect } from "#expect";
import { describeInBrowser, waitUntilConnected } from "../support/browser.ts";
import { press, useRoom } from "./room.ts";

const FINGER = 44;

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
});
