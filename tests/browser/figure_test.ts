import { it } from "#bdd";
import { expect } from "#expect";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describeInBrowser, typeLine } from "../support/browser.ts";
import { text } from "../support/kernel.ts";
import { downloadOf, drop, expectTexts, press, showTab, textsOf, useRoom } from "./room.ts";
import { PHONE } from "./sight.ts";

const BIG = "yes | head -c 17000 > big";
const FAULT = "#c8202f";
const from = (first, count) => Array.from({ length: count }, (_, i) => String(first + i));
const choose = (page, label) => page.getByLabel("File on the map").selectOption({ label });

async function save(page, drawing, format) {
  await press(page, "Save figure");
  await page.getByRole("radio", { name: drawing }).check();
  return await downloadOf(page, () => press(page, format));
}

/** The SVG, which must be plain, with its texts and its rectangles but the paper. */
async function figureOf(page, drawing = "Disk map") {
  const svg = text((await save(page, drawing, "SVG")).bytes);
  const elements = await page.evaluate(
    (svg) =>
      [...new DOMParser().parseFromString(svg, "image/svg+xml").querySelectorAll("*")].map((each) => ({
        tag: each.tagName,
        text: each.textContent,
        ...Object.fromEntries([...each.attributes].map(({ name, value }) => [name, +value || value])),
      })),
    svg,
  );
  expect(elements.filter(({ tag }) => !/^(svg|title|g|rect|path|text)$/.test(tag))).toEqual([]);
  expect(svg).not.toMatch(/ (style|class)=|(fill|stroke)="(?!#\w{6}"|none")|NaN/);
  const [paper, ...rects] = elements.filter(({ tag }) => tag === "rect");
  expect(paper.fill).toBe("#ffffff");
  const texts = elements.filter(({ tag }) => tag === "text");
  return { svg, paper, rects, texts, labels: texts.map(({ text }) => text) };
}

/** The blocks with a frame of this colour and width, on a map that shows its numbers. */
function framed({ rects, texts }, stroke, width) {
  const isIn = ({ x, y }, box) => x > box.x && x < box.x + box.width && y > box.y && y < box.y + box.height;
  const frames = rects.filter((rect) =>
    rect.stroke === stroke && rect["stroke-width"] === width && rect.width > 20
  );
  return texts.filter((each) => /^\d+$/.test(each.text) && frames.some((frame) => isIn(each, frame)))
    .map(({ text }) => Number(text));
}

/** Lays the figure over the map on the screen. Only the edges of shapes and letters may differ. */
async function expectSameMap(page, { svg, rects: [superblock] }) {
  const share = await page.evaluate(async ([svg, { x, y }]) => {
    const image = Object.assign(new Image(), { src: `data:image/svg+xml,${encodeURIComponent(svg)}` });
    await image.decode();
    const cells = document.querySelector<HTMLCanvasElement>(".map canvas");
    const [screen, figure] = [0, 1].map(() =>
      new OffscreenCanvas(cells.width, cells.height).getContext("2d")
    );
    screen.fillStyle = "white";
    screen.fillRect(0, 0, cells.width, cells.height);
    screen.drawImage(cells, 0, 0);
    figure.scale(devicePixelRatio, devicePixelRatio);
    figure.drawImage(image, -x, -y);
    const [one, other] = [screen, figure].map((pen) =>
      pen.getImageData(0, 0, cells.width, cells.height).data
    );
    const inked = one.filter((value) => value < 240).length;
    return one.filter((value, i) => value < 240 && Math.abs(value - other[i]) > 24).length / inked;
  }, [svg, superblock]);
  expect(share).toBeLessThan(0.15);
}

describeInBrowser("a saved figure", () => {
  const room = useRoom();

  async function showDisk(options?) {
    const page = await room.operate(options);
    await showTab(page, "Disk");
    await page.locator(".fold").waitFor();
    return page;
  }

  const screens = { laptop: {}, phone: { ...PHONE, deviceScaleFactor: 3 } };
  for (const [screen, options] of Object.entries(screens)) {
    it(`has the cells of the map on a ${screen}, zoomed or not, also from another tab`, async () => {
      await room.user("writer", BIG, "echo hi > other");
      const page = await showDisk(options);
      await choose(page, "big");
      await page.getByLabel("Block number").fill("7");
      const zoomed = await figureOf(page);
      await expectSameMap(page, zoomed);
      expect(zoomed.labels).toEqual(expect.arrayContaining([...await textsOf(page.locator(".fold")), "999"]));
      expect(zoomed.labels).not.toContain("500");

      await press(page, "Zoom");
      const whole = await figureOf(page);
      await expectSameMap(page, whole);
      expect(whole.rects.length).toBeGreaterThan(1000);

      await showTab(page, "Activity");
      expect((await figureOf(page)).svg).toBe(whole.svg);
      await expectTexts(page.locator("[role=tab][aria-selected=true]"), ["Activity"]);
    });
  }

  it("has the chosen block and the tree, folded as it is, and is the same in both themes", async () => {
    await room.user("writer", BIG);
    const page = await showDisk();
    await choose(page, "big");
    await press(page, "Direct pointer 2: block 7");
    const light = await figureOf(page);
    expect(framed(light, "#1a2130", 2)).toEqual([7]);
    expect(light.labels).toEqual(
      expect.arrayContaining(['Block 7: data block 2 of "big"', 'Inode 1, "big"', "… 14 more …", "written"]),
    );
    expect(light.labels.join()).not.toMatch(/Show all|Click|Open image/);
    await page.emulateMedia({ colorScheme: "dark" });
    await page.locator("html[style*=dark]").waitFor();
    expect((await figureOf(page)).svg).toBe(light.svg);

    await press(page, "Show all");
    const { labels } = await figureOf(page);
    const entries = from(17, 23).flatMap((block, slot) => [String(slot), block, block]);
    expect(labels.slice(labels.indexOf("23 of 256 entries") + 1)).toEqual(["16", ...entries]);
  });

  it("has the marks of a lesson's line, with the inspector hidden and in a recording too", async () => {
    const page = await showDisk();
    const bytes = new TextEncoder().encode("a$ echo hi > f; echo ho > g; open g w+\na$ cat f; write 3 x\n");
    await drop(page, "marks.lesson", { bytes });
    await page.locator(".moment").waitFor();
    await press(page, "Next");
    await expectTexts(page.locator(".sentence"), [/block 6 was written/]);
    const expectMarks = async (page) => {
      const figure = await figureOf(page);
      expect({ read: framed(figure, "#000000", 1.33), written: framed(figure, "#000000", 4) }).toEqual({
        read: [5],
        written: [6],
      });
    };
    await expectMarks(page);
    await press(page, "Inspector");
    await expectMarks(page);

    await press(page, "Save recording");
    const path = join(room.server.dir, "recording.html");
    await Deno.writeFile(path, (await downloadOf(page, () => press(page, "Save"))).bytes);
    const home = await room.browser.newPage({ offline: true });
    await home.goto(pathToFileURL(path).href);
    await press(home, "Next");
    await expectMarks(home);
  });

  it("has a cross on each block that a crash has damaged", async () => {
    const page = await room.join();
    await typeLine(page, "yes | head -c 5632 > big; open big a; crash --order 4,1,2,3 write 3 x");
    await press(page, "Step through the crash");
    await page.locator(".disk .findings").waitFor();
    const { rects, texts, labels } = await figureOf(page);
    const crossed = rects.filter(({ fill }) => fill === FAULT).map((rect) => ({
      ...rect,
      "stroke-width": 0,
    }));
    expect(framed({ rects: crossed, texts }, undefined, 0)).toEqual([1, 16]);
    expect(labels).toContain("finding");
  });

  it("is of the moment on show, and users' text stays text in it", async () => {
    const page = await room.operate();
    await typeLine(page, "name ada; open notes w+; write 3 hello; seek 3 0; read 3 2; write 3 LL");
    await page.locator('.timeline input[max="7"]').waitFor();
    await room.user("<script>a()</script>\uffff", `open '<b>&"' w`, "write 3 '<i>'");
    await page.locator('.timeline input[max="10"]').waitFor();
    expect((await figureOf(page, "Open files")).labels).toEqual(
      expect.arrayContaining(["<script>a()</script>\ufffd", '<b>&"', "seek 4"]),
    );
    await showTab(page, "Disk");
    await choose(page, '<b>&"');
    expect((await figureOf(page)).labels).toEqual(
      expect.arrayContaining(['Inode 2, "<b>&""', "1,000 blocks", ", 985 free · 64 inodes"]),
    );

    await showTab(page, "Open files");
    await page.getByLabel("Step", { exact: true }).fill("4");
    await expectTexts(page.locator(".entry .seek b"), ["5"]);
    expect((await figureOf(page, "Open files")).labels.join("")).toMatch(/^(?!.*<b>).*seek 5.*hello#1 at 5$/);
    const { paper, labels } = await figureOf(page);
    expect(labels).toContain(", 986 free · 64 inodes");
    const { name, bytes } = await save(page, "Disk map", "PNG");
    expect([name, text(bytes.subarray(1, 4)), new DataView(bytes.buffer).getInt32(16)])
      .toEqual(["disk-map.png", "PNG", 4 * paper.width]);
    expect(await textsOf(page.locator(".message.failure"))).toEqual([]);
  });
});
