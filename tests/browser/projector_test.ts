import { it } from "#bdd";
import { expect } from "#expect";
import {
  describeInBrowser,
  eventually,
  pane,
  typeLine,
  waitForText,
  waitUntilConnected,
} from "../support/browser.ts";
import { expectTexts, press, showTab, useRoom } from "./room.ts";
import { expectWholeHeader } from "./sight.ts";

const PROJECTOR = {
  viewport: { width: 1280, height: 720 },
  init: `if (location.host) localStorage.setItem("threados.textSize", "21")`,
};

/** Waits until nothing cuts off the top or the bottom of any match. */
function expectWhole(locator) {
  const cutOff = (element) =>
    new Promise((resolve) =>
      new IntersectionObserver(([seen]) =>
        resolve(Math.floor(seen.boundingClientRect.height - seen.intersectionRect.height))
      ).observe(element)
    );
  return eventually(async () => {
    const pixels = await Promise.all((await locator.all()).map((each) => each.evaluate(cutOff)));
    expect(new Set(pixels)).toEqual(new Set([0]));
  });
}

describeInBrowser("the page on a projector, with large text", () => {
  const room = useRoom();

  it("shows three threads and their entries whole, and a chart with its reason", async () => {
    const page = await room.operate(PROJECTOR);
    await typeLine(page, "name lecturer; present; open notes w+; write 3 hello world; seek 3 0");
    await page.locator(".entry").waitFor();
    await press(page, "Fork");
    await waitUntilConnected(page, 1);
    await typeLine(pane(page, 1), "read 3 8; ask seek 3 0 cur");
    await page.locator(".question").waitFor();
    await room.user("student", "open notes r", "answer 0");
    for (const given of [3, 5, 11]) await (await room.user("ada", `answer ${given}`)).run("exit");
    await press(page, "Reveal");
    await page.locator(".bars").waitFor();
    await expectWhole(page.locator(".card, .question > p"));
    expect(await page.getByRole("button", { name: "Step through" }).count()).toBe(1);
  });

  it("leaves the terminal in use five rows under a chart, and the others at their prompts afterwards", async () => {
    const page = await room.operate(PROJECTOR);
    for (const index of [1, 2]) {
      await press(page, "New thread");
      await waitUntilConnected(page, index);
      await typeLine(pane(page, index), "seq 20");
      await waitForText(pane(page, index), /20\n\S+ \$$/);
    }
    await typeLine(page, "present; open notes w+; write 3 hello world; seek 3 6; ask read 3 5");
    await page.locator(".question").waitFor();
    for (const given of "abcde") await (await room.user("ada", `answer ${given}`)).run("exit");
    await press(page, "Reveal");
    await page.locator(".bars").waitFor();
    await eventually(async () => expect(await pane(page).locator(".xterm-rows > div").count()).toBe(5));
    await expectWhole(pane(page));
    await expectWholeHeader(page);
    // The last terminal goes out of sight with many rows, and comes back with few.
    await typeLine(page, "ask --end");
    await eventually(async () => expect(await pane(page, 2).locator(".xterm-rows > div").count()).toBe(6));
    await typeLine(page, `ask --choices '${"Which? ".repeat(30)}' a b c d e f`);
    await eventually(async () => expect((await pane(page, 2).boundingBox()).height).toBeLessThan(31));
    await page.evaluate(() =>
      new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))
    );
    await typeLine(page, "ask --choices Which? a b c d e f");
    await eventually(async () => expect(await pane(page, 2).locator(".xterm-rows > div").count()).toBe(1));
    await typeLine(page, "ask --end");
    for (const index of [1, 2]) await waitForText(pane(page, index), /20\n\S+ \$$/);
  });

  it("keeps the drawing at one size, at any height of the window", async () => {
    const page = await room.operate(PROJECTOR);
    await typeLine(page, "open a w; open b w");
    await expectTexts(page.locator(".entry .seek b"), ["0", "0"]);
    for (let height = 660; height < 690; height += 2) {
      await page.setViewportSize({ width: 1280, height });
      const sizes = await page.locator(".drawing").evaluate(async ({ style }) => {
        const seen = [];
        while (seen.length < 12) {
          seen.push(await new Promise(requestAnimationFrame).then(() => style.fontSize));
        }
        return seen.slice(6);
      });
      expect([height, new Set(sizes).size]).toEqual([height, 1]);
    }
  });

  it("shows the map and the whole tree of a file that gets its index block", async () => {
    const page = await room.operate(PROJECTOR);
    await typeLine(page, "yes | head -c 5632 > big");
    await showTab(page, "Disk");
    await page.getByLabel("File on the map").selectOption("big");
    await typeLine(page, "echo >> big");
    await page.locator(".pointer.index").waitFor();
    await expectWhole(page.locator(".map, .inode-tree"));
  });

  it("opens a race on Open files, with the thread that goes next in sight", async () => {
    const page = await room.operate(PROJECTOR);
    await showTab(page, "Disk");
    await typeLine(page, "present; open f w; race --sharing exclusive l opposite-orders");
    await page.locator(".outcome").first().click();
    await expectTexts(page.getByRole("tab", { selected: true }), ["Open files"]);
    for (let i = 0; i < 2; i++) await press(page, "Forward");
    await page.getByText("Forward lets thread 3 go").waitFor();
    await expectWhole(page.locator(".racer .step.primary"));
  });
});
