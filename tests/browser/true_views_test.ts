// The inspector neither hides a fact nor shows one that is no longer so.

import { it } from "#bdd";
import { expect } from "#expect";
import { describeInBrowser, eventually } from "../support/browser.ts";
import { expectTexts, press, showTab, useRoom } from "./room.ts";
import { PHONE, projector } from "./sight.ts";

const LONG_NAME = "a-name-of-thirty-characters-ab";

/** The texts of the matches that are hidden, or are wider than they or their card allow. */
function cutOff(page, selector) {
  return page.locator(selector).evaluateAll((all) =>
    all.filter((element) => {
      const [own, card] = [element, element.closest(".card, .listing")].map((e) => e.getBoundingClientRect());
      return own.width === 0 || own.right > card.right || own.bottom > card.bottom ||
        element.scrollWidth > element.clientWidth + 1;
    }).map(({ textContent }) => textContent)
  );
}

describeInBrowser("where room is short", () => {
  const room = useRoom();
  const screens = [projector(18), projector(21), projector(28), PHONE];

  it("the cards and the list of files keep their numbers", async () => {
    await room.user("ada", `yes | head -c 136704 > ${LONG_NAME}`, `open ${LONG_NAME} w+; seek 3 136704`);
    for (const screen of screens) {
      const page = await room.join(screen);
      await page.locator(".inode").waitFor();
      const facts = ".inode-title small, .entry-id, .mode, .entry .count, .seek b, .fd";
      await eventually(async () => expect(await cutOff(page, facts)).toEqual([]));
      await showTab(page, "Files");
      await expectTexts(page.locator("td:nth-child(2)"), ["1"]);
      expect(await cutOff(page, "td:nth-child(2), td:nth-child(3)")).toEqual([]);
      await page.close();
    }
  });

  it("a phone has one row above the picture and one below, until a tap asks for more", async () => {
    await room.user("ada", "open notes w");
    const page = await room.join({ viewport: { width: 360, height: 667 }, isMobile: true, hasTouch: true });
    await page.locator(".entry").waitFor();
    const heightOf = async (part) => (await page.locator(part).boundingBox()).height;
    expect(await heightOf(".inspector") - await heightOf(".drawing")).toBeLessThan(3 * 44);
    await page.locator(".entry").tap();
    await page.getByText("It has its own seek pointer").waitFor();
    await page.getByRole("searchbox").fill("notes");
    expect((await page.getByRole("searchbox").boundingBox()).width).toBeGreaterThan(300);
  });

  it("an inode in a crowd keeps its number", async () => {
    for (let i = 0; i < 14; i++) await room.user(`student-${i}`, `open ${LONG_NAME} a`);
    for (const screen of [{}, projector(28)]) {
      const page = await room.join(screen);
      await page.locator(".dense .inode").waitFor();
      expect(await cutOff(page, ".inode .number, .inode .bar")).toEqual([]);
    }
  });
});

describeInBrowser("after a change to a file", () => {
  const room = useRoom();
  const shownName = (page) => page.locator(".contents h2");

  async function showFile(name, page?) {
    page ??= await room.operate();
    await showTab(page, "Files");
    await press(page, name);
    await page.locator(".contents pre").waitFor();
    return page;
  }

  it("the cards of its data, its index and its inode have its new name", async () => {
    const writer = await room.user("writer", "yes | head -c 7000 > name5");
    const page = await room.join();
    await showTab(page, "Disk");
    for (const [block, next] of [[5, 16], [16, 1], [1, 0]]) {
      await page.getByLabel("Block number").fill(String(block));
      await expectTexts(page.locator(".block-detail"), [new RegExp(`^Block ${block} .*"name${block}"`)]);
      await writer.run(`mv name${block} name${next}`);
      await expectTexts(page.locator(".block-detail"), [new RegExp(`"name${next}"`)]);
    }
  });

  it("the selection follows a rename, forwards and back, and while another tab is shown", async () => {
    const writer = await room.user("writer", "echo one > a");
    const page = await showFile("a");
    await showTab(page, "Activity");
    await writer.run("mv a b; mv b c");
    await page.locator(".call", { hasText: 'rename("b", "c")' }).waitFor();
    await showTab(page, "Files");
    await expectTexts(shownName(page), ["c"]);
    await page.getByRole("slider").fill("0");
    await expectTexts(shownName(page), []);
    await press(page, "Live");
    await expectTexts(shownName(page), ["c"]);
    await showTab(page, "Activity");
    await page.locator(".call", { hasText: 'rename("a", "b")' }).click();
    await showTab(page, "Files");
    await expectTexts(shownName(page), ["b"]);
  });

  for (const line of ["rm a; echo two > b", "mv a c; rm c; echo two > b"]) {
    it(`the next file in its inode is not selected: ${line}`, async () => {
      const writer = await room.user("writer", "echo one > a");
      const page = await showFile("a");
      await writer.run(line);
      await expectTexts(page.locator("tbody tr"), [/^b 1 /]);
      expect(await shownName(page).count()).toBe(0);
      await showTab(page, "Disk");
      expect(await page.getByLabel("File on the map").inputValue()).toBe("");
    });
  }

  it("the highlight in Open files does not pass to the next file in its inode", async () => {
    const writer = await room.user("writer", "open a w");
    const page = await room.join();
    await page.locator(".inode").click();
    await page.mouse.move(0, 0);
    await writer.run("close 3; rm a");
    await expectTexts(page.locator(".inode b"), []);
    await writer.run("open b w");
    await expectTexts(page.locator(".inode b"), ["b"]);
    expect(await page.locator(".inode").getAttribute("aria-pressed")).toBe("false");
  });

  it("the text that it had before it was emptied does not come back", async () => {
    const writer = await room.user("writer", "echo OLD > f");
    const page = await room.browser.newPage();
    await page.clock.install();
    let held: (() => void)[] | undefined;
    await page.routeWebSocket(/ws$/, (route) =>
      route.connectToServer().onMessage((text) => {
        if (held && JSON.parse(text).type === "contents") held.push(() => route.send(text));
        else route.send(text);
      }));
    await page.goto(room.server.joinLink);
    await showFile("f", page);

    held = [];
    await writer.run("open f w");
    await expectTexts(page.locator(".contents p"), ["The file is empty."]);
    await writer.run("write 3 NEW");
    await expectTexts(page.locator(".contents p"), []);
    expect(await page.locator(".contents pre").allInnerTexts()).toEqual([]);

    // The file changes again while the answer is on its way.
    await eventually(() => expect(held.length).toBeGreaterThan(0));
    await writer.run("write 3 ER");
    await expectTexts(page.locator("tbody tr"), [/^f 1 5 /]);
    await page.clock.runFor(1000);
    for (const send of held) send();
    held = undefined;
    await expectTexts(page.locator(".contents pre"), ["NEWER"]);
  });
});
