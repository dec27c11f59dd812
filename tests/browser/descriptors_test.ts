// Redirections, pipes, devices and Linux's rules in the picture.

import { it } from "#bdd";
import { expect } from "#expect";
import { describeInBrowser, eventually, typeLine } from "../support/browser.ts";
import { text } from "../support/kernel.ts";
import { AXE, downloadOf, drop, expectAccessible, expectTexts, press, showTab, useRoom } from "./room.ts";
import { expectInView, PHONE } from "./sight.ts";

const expectAll = (page, selector, ...texts) => expectTexts(page.locator(selector), texts);

async function expectCaption(page, part, caption) {
  await page.locator(`button[data-part="${part}"]`).hover();
  await expectAll(page, ".caption", caption);
}

async function wordsOfFigure(page) {
  await press(page, "Save figure");
  const { bytes } = await downloadOf(page, () => press(page, "SVG"));
  return [...text(bytes).matchAll(/>([^<]+)<\/text>/g)].map(([, words]) => words);
}

describeInBrowser("descriptors in the picture", () => {
  const room = useRoom();

  it("shows a job's 1 and 2 meeting in one entry, and goes back through the calls that made them", async () => {
    const page = await room.join();
    await typeLine(page, "sleep 60 > out 2>&1 &");
    await expectAll(page, ".descriptor:not(.none), .waiting", "out fd 1", "out fd 2", "sleep");
    await expectAll(page, ".entry", "#1 w seek 0 count 2");
    await expectCaption(page, "descriptor 2 2", /^Fd 2 is standard error\. .* shared by fds 1 and 2 of/);
    for (
      const [sentence, ...changed] of [
        [/copied fd 1 to fd 2/, "out fd 2", /count 2$/],
        [/closed fd 3/, /child of 1$/, /count 1$/],
        [/copied fd 3 to fd 1/, "out fd 1", /count 2$/],
        [/created "out"/, "out fd 3", /count 1$/, /^out inode 1/],
      ]
    ) {
      await press(page, "Back");
      await expectAll(page, ".sentence", sentence);
      await expectAll(page, ".changed", ...changed);
    }
  });

  it("joins two threads by a pipe, and says for whom the reader waits", async () => {
    const page = await room.join({ init: AXE });
    await typeLine(page, "name ada; open other w; close 3; sleep 60 | cat &");
    await expectAll(page, ".entry", "#2 r read end count 1", "#3 w write end count 1");
    await expectAll(page, ".inode", "pipe:2 pipe empty");
    await expectAll(page, ".waiting", "read pipe:2 waits for ada (3)", "sleep");
    expect(await page.locator(".waits path").count()).toBe(1);
    await expectAccessible(page, "a pipeline");
    await expectCaption(
      page,
      "channel pipe:2",
      /to fd 1 of ada \(thread 3\) can be read, once, from fd 0 of ada \(thread 2\)/,
    );
    await expectAll(page, ".descriptor.lit", "pipe:2 fd 0", "pipe:2 fd 1");
    await expectCaption(page, "entry 3", /is the write end of pipe:2/);
    await expectAll(page, ".descriptor.lit", "pipe:2 fd 1");

    // The end that the filter hides is still open.
    await page.getByRole("searchbox").fill("3");
    await expectAll(page, ".entry, .inode", /write end/, "pipe:2 pipe empty");
    await page.getByRole("searchbox").fill("pipe:2");
    await expectAll(page, ".thread-title small", "child of 1", "child of 2");
  });

  it("shows unread bytes as text, a closed stream, the terminal and a device, also in the figure", async () => {
    const page = await room.join();
    await typeLine(page, "pipe; write 4 '<b>hello</b> and more'; dup 1; open /dev/null w; close 4; close 0");
    await expectAll(page, ".descriptor", "closed 0", "pipe:1 fd 3", "/dev/tty fd 5", "/dev/null fd 6");
    await expectAll(page, ".entry", /read end/, "terminal", "#3 w device count 1");
    await expectAll(
      page,
      ".inode",
      "pipe:1 no writer 21 bytes unread <b>hello</b> and…",
      /^\/dev\/tty device/,
      /^\/dev\/null device/,
    );
    await expectAll(page, ".heading:last-child h2", "Inodes 0 + 1 pipe + 2 devices");
    await expectCaption(page, "descriptor 1 0", /has closed fd 0, its standard input/);
    await expectCaption(page, "thread 1", /has 3 descriptors open besides 1 and 2 on its terminal/);
    expect(await wordsOfFigure(page)).toEqual(expect.arrayContaining(
      ["closed 0", "read end", "terminal", "21 bytes unread", "&lt;b&gt;hello&lt;/b&gt; and…", "/dev/null"],
    ));
    await press(page, "Back");
    await expectAll(page, ".changed", /thread 1$/, /^pipe:1/);
    await press(page, "Forward");
    await expectAll(page, ".changed", "closed 0");
  });

  it("labels what the shell has set aside, on a phone too", async () => {
    const ada = await room.user("ada", "exec > b");
    ada.run("sleep 60 > a").catch(() => {});
    const page = await room.join(PHONE);
    await expectAll(page, ".descriptor:not(.none)", "fd 1", "set aside 32");
    await page.locator(".drawing").scrollIntoViewIfNeeded();
    await expectInView(page.locator(".fd", { hasText: "32" }));
    await expectCaption(page, "descriptor 1 32", /has set fd 32 aside .* keeps entry #1 open/);
  });

  it("keeps a deleted file in the picture and on the map until its last close, and nowhere else", async () => {
    const page = await room.operate();
    await typeLine(page, "rules linux; open notes w+; write 3 hello; rm notes; seek 3 9");
    await expectAll(page, ".inspector .banner", /^Linux's rules/);
    await expectAll(page, ".inode", "(deleted) inode 1 5 bytes count 1 h e l l o #1 at 9");
    await eventually(async () => {
      const [bar, needle] = [
        await page.locator(".bar:not(.gap)").boundingBox(),
        await page.locator(".needle").boundingBox(),
      ];
      expect(needle.x).toBeGreaterThan(bar.x + bar.width + 10);
    });
    await expectCaption(page, "entry 1", /at 9, past the end of a deleted file\.$/);
    await press(page, "Back");
    await expectAll(page, ".changed", /^\(deleted\)/);
    await press(page, "Live");

    await showTab(page, "Files");
    await expectAll(page, ".listing", "The disk has no files");
    await showTab(page, "Disk");
    await page.getByLabel("File on the map").selectOption({ label: "inode 1 (deleted)" });
    await expectAll(page, ".inode-tree h2", "Inode 1, deleted but still open");
    await typeLine(page, "close 3");
    await expectAll(page, ".inode-tree h2");
  });

  it("explains a lesson's line by the call that it is about, and not by the shell's own", async () => {
    const page = await room.join();
    const lesson = "Lines.\n\na$ echo hello > f\na$ x=$(cat f)\na$ cat < f\n";
    await drop(page, "lines.lesson", { bytes: new TextEncoder().encode(lesson) });
    await page.locator(".sentence").waitFor();
    for (const sentence of [/wrote 6 bytes to "f"/, /read 6 bytes from "f"/, /read 0 bytes from "f"/]) {
      await press(page, "Next");
      await expectAll(page, ".sentence", sentence);
    }
  });
});
