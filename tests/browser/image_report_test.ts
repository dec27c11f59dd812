// A student drops their DISK on the page: the cause, which run it is from, and the disk as it is.

import { it } from "#bdd";
import { expect } from "#expect";
import { describeInBrowser } from "../support/browser.ts";
import { StudentDisk } from "../support/student_disk.ts";
import { AXE, drop, expectAccessible, expectTexts, press, showTab, textsOf, useRoom } from "./room.ts";

describeInBrowser("a student's image", () => {
  const room = useRoom();

  it("has its cause first, then its age and its step of Test5, and the repair last", async () => {
    const page = await room.join({ init: AXE });
    const bytes = new StudentDisk({ none: 0 }).test5(6).image;
    await drop(page, "DISK", { bytes, lastModified: Date.now() - 3.5 * 86_400_000 });
    await expectTexts(page.locator(".report .sheet"), [
      /^Superblock overwritten .* Likely cause Pointers start as 0/,
      /saved 3 days ago.* hangs or throws.* reached step 6 /,
      /^What a repair changes/,
    ]);
    await expectAccessible(page, "report");

    await press(page, "See step 6 of our run");
    await expectTexts(page.getByLabel("Chapter").locator(":checked"), ["6. append 32 bytes"]);
    await showTab(page, "Files");
    await expectTexts(page.locator(".listing tbody tr"), [/^css430 1 48 1/]);
    await press(page, "Live");
    await expectTexts(page.locator(".image-banner b"), ["DISK"]);
  });

  it("shows an indirect pointer of 0, and marks the bytes that fsck guesses at", async () => {
    const page = await room.join({ init: AXE });
    const disk = new StudentDisk().test5(10).quit();
    new DataView(disk.image.buffer).setInt16(512 + 2 * 32 + 30, 0);
    await drop(page, "DISK", { bytes: disk.image });
    await page.locator(".image-banner").waitFor();
    await showTab(page, "Files");
    await expectTexts(page.locator(".listing tbody tr"), [/^bothell ?\* 2 6,656 11/, /^css430 1 48 1/]);
    await press(page, "bothell");
    await expectTexts(page.locator("p.doubt"), [/bytes from 5,632 on: they are fsck's guess/]);
    await expectAccessible(page, "files");
    await press(page, "Blocks");
    expect((await textsOf(page.locator(".inode-tree .value"))).join(" ")).toBe(
      "5 6 7 8 9 10 11 12 13 14 15 0",
    );
  });
});
