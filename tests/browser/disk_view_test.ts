import { it } from "#bdd";
import { expect } from "#expect";
import { MAX_FILE_SIZE } from "../../core/fs/inode.ts";
import { describeInBrowser, eventually } from "../support/browser.ts";
import { noise, TestDisk } from "../support/damage.ts";
import { AXE, colourOfBlock, drop, expectAccessible, expectTexts, press, showTab, useRoom } from "./room.ts";
import { expectInView, PHONE, projector } from "./sight.ts";

const BIG = "yes | head -c 7000 > big";
const from = (first, count) => Array.from({ length: count }, (_, i) => String(first + i));
const none = (count) => Array(count).fill("-1");
const mapOf = (page) => page.getByRole("slider", { name: "Block map" });
const choose = (page, label) => page.getByLabel("File on the map").selectOption({ label });

async function showDisk(room, options?) {
  const page = await room.operate(options);
  await showTab(page, "Disk");
  await mapOf(page).waitFor();
  return page;
}

async function cellSize(page) {
  return (await mapOf(page).boundingBox()).width / Number(await mapOf(page).getAttribute("data-columns"));
}

/** Waits for the card, and then until it and the mark of its block can both be seen. */
async function expectPicked(page, block, mark = ".map-cursor") {
  await expectTexts(page.locator(".block-detail h2"), [new RegExp(`^Block ${block} ·`)]);
  for (const part of [".block-detail", ".block-detail h2", mark]) await expectInView(page.locator(part));
}

describeInBrowser("the map of the disk", () => {
  const room = useRoom();

  for (const [screen, options] of Object.entries({ laptop: {}, projector: projector(28), phone: PHONE })) {
    it(`keeps a picked block and its card in sight on a ${screen}`, async () => {
      await room.user("writer", BIG, "touch other");
      const page = await showDisk(room, options);
      await choose(page, "big");
      const cell = await cellSize(page);
      await mapOf(page).click({ position: { x: 6.5 * cell, y: cell / 2 } });
      await expectPicked(page, 6);
      await mapOf(page).press("End");
      await expectPicked(page, 999);
      await press(page, "Index entry 2: block 19");
      await expectPicked(page, 19, ".pointer[aria-pressed=true]");
      await press(page, "Back"); // its sentence takes room
      await page.locator(".moment").waitFor();
      await expectPicked(page, 19, ".pointer[aria-pressed=true]");
      await page.getByLabel("Block number").fill("500");
      await expectPicked(page, 500);
    });
  }

  it("folds the free blocks, passes over them with the keys, and unfolds on request", async () => {
    await room.user("writer", BIG);
    const page = await showDisk(room);
    const fold = page.locator(".fold");
    await expectTexts(fold, [/^\d+ free blocks, \d+ to \d+$/]);
    const [count, first, last] = (await fold.innerText()).match(/\d+/g).map(Number);
    expect([first > 19, last < 992, count]).toEqual([true, true, last - first + 1]);
    expect(await cellSize(page)).toBeGreaterThan(35);

    await page.getByLabel("Block number").fill(String(first - 1));
    await mapOf(page).press("ArrowRight");
    await expectPicked(page, last + 1);
    await fold.click();
    await expectPicked(page, first);

    await press(page, "Zoom");
    await expectTexts(fold, []);
    expect(await cellSize(page)).toBeLessThan(16);
  });

  it("writes its number on a large cell", async () => {
    const init = () => {
      const { fillText } = CanvasRenderingContext2D.prototype;
      globalThis.written = [];
      CanvasRenderingContext2D.prototype.fillText = function (text, x, y) {
        globalThis.written.push(text);
        fillText.call(this, text, x, y);
      };
    };
    const page = await showDisk(room, { init });
    await eventually(async () =>
      expect(await page.evaluate("written")).toEqual(expect.arrayContaining(["0", "5", "999"]))
    );
  });

  it("flashes a block whose write unfolds its row", async () => {
    const writer = await room.user("writer");
    const page = await showDisk(room);
    await page.evaluate(() => performance.now = () => 0); // so that nothing fades
    await writer.run("yes | head -c 20000 > big");
    await eventually(async () => {
      expect((await colourOfBlock(page, 40))[3]).toBe(255);
      expect((await colourOfBlock(page, 40, 1))[3]).toBe(255);
    });
  });

  it("shows a full disk, the largest disk, and a finding among free blocks", async () => {
    const page = await room.operate();
    const open = async (name, disk) => {
      await drop(page, name, { bytes: disk.image });
      await page.locator(".image-banner", { hasText: name }).waitFor();
      await showTab(page, "Disk");
      await mapOf(page).press("End");
      await expectPicked(page, disk.blockCount - 1);
    };
    const full = new TestDisk({ blocks: 300, files: { a: noise(MAX_FILE_SIZE), b: noise(20 * 512) } });
    await open("full.disk", full);
    await expectTexts(page.locator(".disk .muted").first(), [/^, 1 free/]);
    await expectTexts(page.locator(".fold"), []);

    await open("large.disk", new TestDisk({ blocks: 32_767 }));
    await expectTexts(page.locator(".fold"), [/^32,7\d\d free blocks/]);
    await press(page, "Zoom");
    await expectTexts(page.locator(".fold"), []);
    await expectPicked(page, 32_766);
    await press(page, "Zoom");

    const damaged = new TestDisk();
    damaged.setLink(499, 501);
    await open("leak.disk", damaged);
    await expectTexts(page.locator(".fold"), [/ to 4\d\d$/, /, 5\d\d to /]);
  });
});

describeInBrowser("a file's tree", () => {
  const room = useRoom();
  const expectTree = async (page, { values, blocks }) => {
    await expectTexts(page.locator(".slots .value"), values);
    await expectTexts(page.locator(".slots .pointer"), blocks);
  };

  it("has every slot of the inode, and grows an index block with the file", async () => {
    const writer = await room.user("writer", "touch f");
    const page = await showDisk(room, { init: AXE, colorScheme: "dark" });
    await choose(page, "f");
    await expectTree(page, { values: none(12), blocks: [] });
    await writer.run("echo hi > f");
    await expectTree(page, { values: ["5", ...none(11)], blocks: ["5"] });
    await writer.run("yes | head -c 6997 >> f");
    await expectTree(page, { values: from(5, 15), blocks: [...from(5, 11), ...from(17, 3)] });
    await expectTexts(page.locator(".node-head"), [
      'Inode 1, "f" length 7,000 in block 1',
      "Index block 3 of 256 entries 16",
    ]);
    await press(page, "Direct pointer 1: block 6");
    await expectTexts(page.locator(".block-detail dd").nth(1), ["direct pointer 1"]);
    await expectAccessible(page, "the tree");
  });

  it("folds the middle of the largest file, and fits on a phone", async () => {
    await room.user("writer", `yes | head -c ${MAX_FILE_SIZE} > f`);
    const page = await showDisk(room, PHONE);
    await choose(page, "f");
    const entries = page.locator(".slots:not(.of-inode) li");
    await expectTexts(entries.locator(".value"), [...from(17, 7), "271", "272"]);
    await expectTexts(page.locator(".gap"), ["… 247 more …"]);
    await expectInView(page.locator(".inode-tree > div"));
    await press(page, "Show all");
    await expectTexts(entries.locator(".pointer"), from(17, 256));
  });

  it("draws the pointers that it is given, even those that lead nowhere", async () => {
    await room.user("writer", "echo hi > f");
    const page = await room.browser.newPage();
    await page.routeWebSocket(/ws$/, (route) =>
      route.connectToServer().onMessage((text) => {
        const frame = JSON.parse(text);
        const file = frame.type === "inspection" && frame.files.find(({ name }) => name === "f");
        if (file) Object.assign(file, { blocks: [5, -1, 30_000, -7], indirect: 0 });
        route.send(JSON.stringify(frame));
      }));
    await page.goto(room.server.joinLink);
    await showTab(page, "Disk");
    await choose(page, "f");
    await expectTree(page, {
      values: ["5", "-1", "30000", "-7", ...none(7), "0"],
      blocks: ["5", "?", "?", "0"],
    });
    expect(await page.locator(".node-head").count()).toBe(1);
  });
});
