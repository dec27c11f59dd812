// Whether the user can see a thing, and not only whether the page has it.

import { expect } from "#expect";
import { eventually } from "../support/browser.ts";

export const PHONE = { viewport: { width: 390, height: 844 } };

/** The options of a page on a projector, with text of this size. */
export function projector(textSize) {
  const init = `if (location.host) localStorage.setItem("threados.textSize", "${textSize}")`;
  return { viewport: { width: 1280, height: 720 }, init };
}

/** Waits until no part of the element is scrolled or clipped away. */
export const expectInView = (locator) =>
  eventually(async () => {
    const ratio = await locator.evaluate((element) =>
      new Promise((resolve) =>
        new IntersectionObserver(([{ intersectionRatio }]) => resolve(intersectionRatio)).observe(element)
      )
    );
    expect(ratio).toBeGreaterThan(0.99);
  });

/** Nothing in the header is cut off. */
export async function expectWholeHeader(page) {
  const cut = await page.locator(".top, .top :is(.row, b, button):visible").evaluateAll((all) =>
    all.filter((each) => each.scrollWidth > each.clientWidth || each.scrollHeight > each.clientHeight + 1)
      .map((each) => each.textContent)
  );
  expect(cut).toEqual([]);
}
