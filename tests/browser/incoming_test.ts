// Files from the user's computer: none goes unreported, and a disk image is known for one.

import { Buffer } from "node:buffer";
import { it } from "#bdd";
import { expect } from "#expect";
import { describeInBrowser, eventually, typeLine } from "../support/browser.ts";
import { noise, TestDisk } from "../support/damage.ts";
import { drop, expectTexts, press, useRoom } from "./room.ts";

const messages = (page) => page.locator(".message");
const verdict = (page) => page.locator(".image-banner .tag");
const seven = (name) => Array.from({ length: 7 }, (_, i) => `${name}${i}`);

/** `files` has each file's bytes under its name. */
async function upload(page, files) {
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), typeLine(page, "upload")]);
  await chooser.setFiles(
    Object.entries<Uint8Array>(files).map(([name, bytes]) => ({
      name,
      mimeType: "",
      buffer: Buffer.from(bytes),
    })),
  );
}

/** Each of `files` is a name and its bytes. */
async function dropAll(page, files) {
  const dataTransfer = await page.evaluateHandle((files) => {
    const transfer = new DataTransfer();
    for (const [name, base64] of files) transfer.items.add(new File([Uint8Array.fromBase64(base64)], name));
    return transfer;
  }, files.map(([name, bytes]) => [name, bytes.toBase64()]));
  await page.dispatchEvent("body", "drop", { dataTransfer });
}

describeInBrowser("files from the user's computer", () => {
  const room = useRoom();

  it("are all accounted for, however many are refused", async () => {
    const page = await room.join();
    const [good, bad] = [seven("good"), seven("n".repeat(30))];
    await upload(page, Object.fromEntries([...bad, ...good].map((name) => [name, noise(10)])));
    await expectTexts(messages(page), [
      'Uploaded 7 files, 70 bytes: "good0", "good1", "good2", "good3", "good4" and 2 more.',
      new RegExp(
        `^7 files could not be uploaded\\. ${bad.map((name) => `Cannot upload.*"${name}".*`).join("")}`,
      ),
    ]);
  });

  it("show how far a slow upload has come", async () => {
    const page = await room.join();
    const network = await page.context().newCDPSession(page);
    const limitTo = (uploadThroughput) =>
      network.send("Network.emulateNetworkConditions", {
        offline: false,
        latency: 0,
        downloadThroughput: -1,
        uploadThroughput,
      });
    await limitTo(30_000);
    await upload(page, { small: noise(1), slow: noise(130_000) });
    await eventually(async () => {
      const bar = page.getByRole("progressbar", { name: 'Uploading "slow" (2 of 2)' });
      const done = await bar.evaluate((bar) => bar.position);
      expect(done > 0 && done < 1).toBe(true);
    });
    await limitTo(-1);
    await expectTexts(messages(page), [/^Uploaded 2 files/]);
  });

  it("are offered as an image if they are a disk that is too large to upload", async () => {
    const page = await room.join();
    await upload(page, { "team.bin": new TestDisk({ blocks: 1000 }).image });
    await expectTexts(page.locator("dialog h2"), ['"team.bin" is too large to upload']);
    await press(page, "Explore as an image");
    await expectTexts(verdict(page), ["clean"]);
  });

  it("are judged by fsck, and not by their size", async () => {
    const page = await room.join();
    await drop(page, "film.mp4", { bytes: noise(512_000) });
    await expectTexts(messages(page), [/^Cannot upload "film.mp4": it has 512,000 bytes/]);
    expect(await verdict(page).count()).toBe(0);
    await drop(page, "cut.bin", { bytes: new TestDisk({ blocks: 1000 }).image.slice(0, -100) });
    await expectTexts(verdict(page), ["damaged"]);
  });

  it("get only their report if they are a blank disk", async () => {
    const page = await room.join();
    await dropAll(page, [["DISK", new Uint8Array(512_000)], ["notes", noise(3)]]);
    await expectTexts(verdict(page), ["not a ThreadOS disk"]);
    await expectTexts(messages(page), [/^Uploaded "notes"/]);
  });

  it("can all be explored if they are several images, and a lesson beside them is mentioned", async () => {
    const page = await room.join();
    const { image } = new TestDisk({ blocks: 1000 });
    await dropAll(page, [["DISK", image], ["DISK", image.slice(0, -100)], ["a.lesson", noise(3)]]);
    await expectTexts(messages(page), [/^Opened 2 images/, /^Not played: "a.lesson"/]);
    await expectTexts(verdict(page), ["clean"]);
    await page.getByLabel("Image", { exact: true }).selectOption("2 of 2: DISK");
    await expectTexts(verdict(page), ["damaged"]);
  });

  it("are said not to be uploaded if only their name is that of a disk", async () => {
    const page = await room.join();
    await drop(page, "DISK", { bytes: noise(512_000) });
    await expectTexts(verdict(page), ["not a ThreadOS disk"]);
    await expectTexts(messages(page), [/^Cannot upload "DISK": it has 512,000 bytes/]);
  });
});
