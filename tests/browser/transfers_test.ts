import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import { it } from "#bdd";
import { expect } from "#expect";
import { check } from "../../core/mod.ts";
import { describeInBrowser, eventually, typeLine, waitForText } from "../support/browser.ts";
import { FILES, filesOf, noise, TestDisk } from "../support/damage.ts";
import { colourOfBlock, downloadOf, drop, expectTexts, press, showTab, useRoom } from "./room.ts";

const lastMessage = (page) => page.locator(".message").last();

/** Its free list starts in a file's block, as when the superblock was not saved. */
function damagedImage() {
  const disk = new TestDisk();
  disk.setField(2, 4);
  return disk.image;
}

describeInBrowser("uploads and downloads", () => {
  const room = useRoom();

  it("carry bytes unchanged, and ask before replacing", async () => {
    const page = await room.join();
    const [first, second] = [noise(3000, 1), noise(700, 2)];
    const name = "a b&c#.html";
    const download = () => downloadOf(page, () => typeLine(page, `download '${name}'`));

    const [chooser] = await Promise.all([page.waitForEvent("filechooser"), typeLine(page, "upload")]);
    await chooser.setFiles({ name, mimeType: "text/html", buffer: Buffer.from(first) });
    await expectTexts(lastMessage(page), [`Uploaded "${name}", 3,000 bytes.`]);

    await drop(page, name, { bytes: second });
    await press(page.getByRole("dialog"), "Cancel");
    expect(await download()).toEqual({ name, bytes: first });

    await drop(page, name, { bytes: second });
    await press(page, "Replace");
    await expectTexts(lastMessage(page), [/700 bytes/]);
    expect(await download()).toEqual({ name, bytes: second });
  });

  it("refuse a file or a name that is too large, with the limit", async () => {
    const page = await room.join();
    await drop(page, "film.mp4", { size: 136_705 });
    await expectTexts(lastMessage(page), [/limit is 136,704/]);
    await drop(page, "n".repeat(31), { size: 1 });
    await expectTexts(lastMessage(page), [/^Cannot upload: the name "n{31}" has [^"]*\b30\b[^"]*$/]);
    await drop(page, "DISK", { size: 16 * 2 ** 20 + 1 });
    await expectTexts(lastMessage(page), [/16 MiB/]);
    expect((await (await room.user("other")).run("ls")).stdout).toBe("");
  });
});

describeInBrowser("a dropped image", () => {
  const room = useRoom();

  it("is explored in private, with its findings on the map and a repaired copy", async () => {
    const page = await room.join();
    const image = damagedImage();
    const { findings } = check(image);
    const methods = [];
    page.on("request", (request) => methods.push(request.method()));
    await drop(page, "DISK", { bytes: image });
    await expectTexts(page.locator(".image-banner .tag"), ["damaged"]);
    await expectTexts(page.locator(".findings li > p"), findings.map(({ message }) => message));
    expect(await page.getByRole("button", { name: /^Load/ }).count()).toBe(0);

    const repaired = await downloadOf(page, () => press(page, "Download the repaired image"));
    expect(repaired.name).toBe("DISK-repaired");
    expect(check(repaired.bytes).verdict).toBe("clean");
    expect(filesOf(repaired.bytes)).toEqual(FILES);

    await page.getByRole("button", { name: /^Show block/ }).first().click();
    await expectTexts(page.locator(".readout"), [/named in a finding$/]);
    expect(await colourOfBlock(page, findings[0].blocks[0])).toEqual([0xc8, 0x20, 0x2f, 255]);

    await showTab(page, "Files");
    await press(page, "large");
    expect((await downloadOf(page, () => press(page, "Download"))).bytes).toEqual(FILES.large);
    expect(new Set(methods)).toEqual(new Set(["GET"]));

    await press(page, "Back to the room");
    await showTab(page, "Files");
    await expectTexts(page.locator(".empty"), ["The disk has no files"]);
  });

  it("becomes the room's disk once the operator confirms", async () => {
    const page = await room.operate();
    const image = damagedImage();
    await showTab(page, "Disk");
    const [chooser] = await Promise.all([page.waitForEvent("filechooser"), press(page, "Open image")]);
    await chooser.setFiles({
      name: "team.bin",
      mimeType: "application/octet-stream",
      buffer: Buffer.from(image),
    });
    await press(page, "Load as the room's disk");
    await press(page, "Load it");
    await expectTexts(page.locator(".inspector .banner"), [/^The disk is damaged, so it is read-only/i]);
    await showTab(page, "Open files");
    await expectTexts(page.locator(".empty code"), ["ls", "open NAME r"]);
    await showTab(page, "Findings");
    await eventually(async () =>
      expect(await page.locator(".findings li").count()).toBe(check(image).findings.length)
    );
    await showTab(page, "Disk");
    const { bytes } = await downloadOf(page, () => press(page, "Download the disk"));
    expect(Buffer.compare(bytes, image)).toBe(0);
  });

  it("gets a verdict when it is no ThreadOS disk", async () => {
    const page = await room.operate();
    await drop(page, "DISK", { bytes: noise(512_000) });
    await expectTexts(page.locator(".image-banner .tag"), ["not a ThreadOS disk"]);
    expect(await page.getByRole("button", { name: /^Load/ }).count()).toBe(0);
  });

  it("is asked about when it is small enough to be a file", async () => {
    const page = await room.join();
    const { image } = new TestDisk({ blocks: 100 });
    await drop(page, "small.bin", { bytes: image });
    await press(page, "Upload as a file");
    await expectTexts(lastMessage(page), [/51,200 bytes/]);
    await drop(page, "small.bin", { bytes: image });
    await press(page, "Explore as an image");
    await expectTexts(page.locator(".image-banner .tag"), ["clean"]);
  });

  it("is said not to be the terminal's disk, and clears older failures away", async () => {
    const page = await room.join();
    await drop(page, "film.mp4", { size: 136_705 });
    await expectTexts(page.locator(".message"), [/limit/]);
    await drop(page, "DISK", { bytes: damagedImage() });
    await expectTexts(page.locator(".image-banner p"), [/terminal still works on the room's disk/]);
    await waitForText(page, /shows "DISK"[^]*room's\s+disk/);
    expect(await page.locator(".message").count()).toBe(0);
  });

  it("is unpacked if it is a gzip file, up to 16 MiB, and never uploaded unasked", async () => {
    const page = await room.join();
    const packed = new Uint8Array(gzipSync(damagedImage()));
    for (const name of ["DISK", "team.disk"]) {
      await drop(page, `${name}.gz`, { bytes: packed });
      await expectTexts(page.locator(".image-banner :is(b, .tag)"), [name, "damaged"]);
    }
    await drop(page, "other.gz", { bytes: packed });
    await press(page, "Explore as an image");
    await expectTexts(page.locator(".image-banner b"), ["other"]);
    await drop(page, "DISK.gz", { bytes: packed.slice(0, -20) });
    await expectTexts(lastMessage(page), [/damaged or cut short/]);
    await drop(page, "DISK.gz", { bytes: new Uint8Array(gzipSync(new Uint8Array(16 * 2 ** 20 + 1))) });
    await expectTexts(lastMessage(page), [/16 MiB/]);
    await drop(page, "notes.gz", { bytes: new Uint8Array(gzipSync("hello")) });
    await expectTexts(lastMessage(page), [/^Uploaded/]);
    expect((await (await room.user("other")).run("ls")).stdout).toBe("notes.gz\n");
  });
});
