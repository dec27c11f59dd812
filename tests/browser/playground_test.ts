// The playground: the page and its room, with no server.

import { join } from "node:path";
import { it } from "#bdd";
import { expect } from "#expect";
import { fragmentOf } from "../../client/editor/shared_program.ts";
import { Kernel } from "../../core/kernel/kernel.ts";
import { readRecording } from "../../core/timeline/recording.ts";
import {
  describeInBrowser,
  pane,
  typeLine,
  useBrowser,
  waitForText,
  waitUntilConnected,
} from "../support/browser.ts";
import { courseSite, LESSON } from "../support/playground.ts";
import { stoppedAfterEach } from "../support/server.ts";
import { answer, edit, editorOf, expectLines, expectQuestion, expectStatus } from "./editor_page.ts";
import { AXE, downloadOf, drop, expectAccessible, expectTexts, press, pressInMenu } from "./room.ts";

const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };
const text = (bytes) => new TextDecoder().decode(bytes);
const expectState = (page, state) => expectTexts(page.locator(".top .state"), [state]);

let lastMark = 0;

/** What the line prints, with single spaces, once it is done. */
async function run(terminal, line) {
  const mark = `=${++lastMark}=`;
  await typeLine(terminal, `clear; ${line}; echo ${mark}`);
  const screen = await waitForText(terminal, new RegExp(`(?<!echo )${mark}\\n`));
  return screen.slice(0, screen.lastIndexOf(mark)).replace(/\s+/g, " ").trim();
}

async function reload(page) {
  await page.reload();
  await waitUntilConnected(page);
}

async function openTab(page, address) {
  const tab = await page.context().newPage();
  await tab.goto(address);
  await waitUntilConnected(tab);
  return tab;
}

/** Runs in the page. While `isFull`, the browser takes a disk's pieces, and then no more. */
function withQuota() {
  const { put } = IDBObjectStore.prototype;
  IDBObjectStore.prototype.put = function (...args) {
    if (globalThis.isFull && this.name === "files") throw new DOMException("full", "QuotaExceededError");
    return put.apply(this, args);
  };
}

/** Runs in the page. */
function withClipboard() {
  const writeText = (text) => Promise.resolve(void (globalThis.copied = text));
  Object.defineProperty(navigator, "clipboard", { value: { writeText } });
}

async function shareFrom(page) {
  await press(page, "Share");
  await expectTexts(page.locator(".message:has-text('Copied')"), [/^Copied the link/]);
  return await page.evaluate("copied");
}

describeInBrowser("a playground", () => {
  const browser = useBrowser();
  const site = stoppedAfterEach(courseSite);
  const server = stoppedAfterEach();

  it("is the same page and room from a file, and makes no request", async () => {
    const { file } = await (await site()).publish("p.html");
    const page = await browser.newPage({ init: AXE });
    const asked = [];
    page.on("request", (request) => asked.push(request.url()));
    await page.goto(file);
    await waitUntilConnected(page);
    await expectTexts(page.locator(".shelf .row button"), [
      "Sharing a file",
      "Redirection and pipes",
      "From a write to the blocks",
    ]);
    await expectAccessible(page, "playground");

    expect(await run(page, "l Test5 | tail -n 1")).toBe("19 of 19 passed");
    expect(await run(page, "crash echo x > c")).toMatch(/power/i);
    expect(await run(page, "tour; tour stop")).toContain("Step 1 of 10");
    await typeLine(page, "quiz pointers --seed 1");
    await waitForText(page, /answer/i);
    await page.keyboard.press("Control+c");
    await typeLine(page, "race l counter");
    await page.getByRole("region", { name: /outcomes/i }).waitFor();

    await edit(page, "prog", "open f w+; write 3 hello; seek 3 0");
    await press(page, "Run");
    await waitForText(page, /sh prog\n/);
    await press(editorOf(page), "Close");
    await run(page, "open f r");
    await typeLine(page, "fork");
    await waitUntilConnected(page, 1);
    expect(await run(pane(page, 1), "read 3 2")).toMatch(/^he/);
    expect(await run(page, "read 3 3")).toMatch(/^llo/);
    await press(page, "Back");
    await page.locator(".sentence").waitFor();

    await press(page, "Save recording");
    const { bytes } = await downloadOf(page, () => answer(page, "Save"));
    const { steps } = await readRecording(text(bytes).match(/hidden>([\w+/=]+)</)[1]);
    expect(steps.some(({ call, file }) => call === "write" && file === "f")).toBe(true);

    const damaged = Kernel.boot().image;
    new DataView(damaged.buffer).setInt32(8, 9);
    await drop(page, "DISK", { bytes: damaged });
    await expectTexts(page.locator(".image-banner .tag"), ["damaged"]);
    expect(asked.filter((url) => !url.startsWith("blob:"))).toEqual([file]);
  });

  it("does not show what needs other people, and its commands say why", async () => {
    const page = await browser.open((await (await site()).publish("p.html")).file);
    for (
      const line of ["ask ls", "answer 1", "reveal", "present", "room links", "room new a", "lab start a"]
    ) {
      expect(await run(page, line)).toContain("this needs other people");
    }
    const help = await run(page, "help all | grep -E '^  (rules|ask|reveal|present|lab|room) '");
    expect(help).toMatch(/\brules\b/);
    expect(help).not.toMatch(/\b(ask|reveal|present|lab|room)\b/);
    expect(await page.getByRole("button", { name: /link|room|here$/i }).count()).toBe(0);
  });

  it("answers during an endless loop and a long race, and Ctrl-C ends them", async () => {
    const page = await browser.open((await (await site()).publish("p.html")).file);
    await press(page, "New thread");
    await waitUntilConnected(page, 1);
    const RACE = `race 'for t in 1 2 3 4 5; do for i in 1 2 3 4; do echo $t >> r; done & done; wait'`;
    for (const line of ["while :; do :; done", "while :; do echo x > f; done", RACE]) {
      await typeLine(page, `clear; echo begun; ${line}; echo over`);
      await waitForText(page, /^begun/);
      expect(await run(pane(page, 1), "echo alive")).toBe("alive");
      await pane(page).locator(".xterm-helper-textarea").press("Control+c");
      expect(await waitForText(page, /\$$/)).not.toContain("over");
    }
  });

  it("keeps its disk, rules and snapshots across reloads, apart from other playgrounds", async () => {
    const course = await site();
    const [one, other] = [await course.publish("a.html"), await course.publish("b.html")];
    const page = await browser.open(one.http);
    await run(page, "echo old > gone; snapshot save mine; rm gone; echo kept > f; rules linux");
    await reload(page);
    expect(await run(page, "ls; cat f; rules")).toBe("f kept linux");
    expect(await run(page, "snapshot restore mine -y > /dev/null; ls")).toMatch(/ gone$/);
    expect(await run(await openTab(page, other.http), "ls; rules; snapshot list | wc -l")).toBe("threados 1");
    expect(new Set(course.asked)).toEqual(new Set(["a.html", "b.html"]));

    const script = (await course.publish("view.php")).http;
    await run(await openTab(page, `${script}?id=5`), "touch five");
    expect(await run(await openTab(page, `${script}?id=6`), "ls")).toBe("");
    expect(await run(await openTab(page, `${one.http}?from=mail`), "ls")).toBe("gone");
  });

  it("opens a disk that version 1 has stored", async () => {
    const course = await site();
    const { http } = await course.publish("p.html");
    const kernel = Kernel.boot();
    await kernel.spawn().put("f", new TextEncoder().encode("stored\n"));
    const page = await browser.newPage();
    await page.goto((await course.frame("nothing")).http);
    const start = new Uint8Array(
      await crypto.subtle.digest("SHA-256", new TextEncoder().encode("\nthreados\n")),
    ).toHex();
    await page.evaluate(([base64, start]) =>
      new Promise((resolve) => {
        const [image, path] = [Uint8Array.fromBase64(base64), "tab-abc123.disk"];
        const opening = indexedDB.open("threados.playground /css430/p.html", 1);
        opening.onupgradeneeded = () => {
          const tab = { start, ruleSet: "linux", sharing: "unix" };
          opening.result.createObjectStore("files", { keyPath: "path" })
            .put({ path, size: image.length, modified: new Date(), identity: "x", tab });
          const pieces = opening.result.createObjectStore("pieces");
          for (let at = 0; at < image.length; at += 32768) {
            pieces.put(image.slice(at, at + 32768), [path, at]);
          }
        };
        opening.onsuccess = () => resolve(opening.result.close());
      }), [kernel.image.toBase64(), start]);
    await page.goto(http);
    await waitUntilConnected(page);
    expect(await run(page, "cat f; rules")).toBe("stored linux");
  });

  it("lets no tab overwrite another's work", async () => {
    const { file } = await (await site()).publish("p.html");
    const first = await browser.open(file);
    await run(first, "echo both > f");
    const second = await openTab(first, file);
    await run(second, "echo two > f");
    await run(first, "echo one >> f");
    await Promise.all([reload(first), reload(second)]);
    expect([await run(first, "cat f"), await run(second, "cat f")]).toEqual(["both one", "two"]);

    await second.close();
    const third = await openTab(first, file);
    await waitForText(third, /also has 1 disk from another\s+tab/);
    expect(await run(third, "cat f")).toBe("both one");
    const [name] = (await run(third, "snapshot list")).match(/tab-\w+/);
    expect(await run(third, `snapshot restore ${name} -y > /dev/null; cat f`)).toMatch(/ two$/);
  });

  it("says that the storage is full, goes on, and saves when there is room again", async () => {
    const page = await browser.open((await (await site()).publish("p.html")).file, { init: withQuota });
    await run(page, "echo first > a");
    await page.evaluate("isFull = true");
    await typeLine(page, "echo second > b");
    await waitForText(page, /storage is full/);
    await expectState(page, "Not saved");
    expect(await run(page, "cat b")).toBe("second");
    expect(await run(await openTab(page, page.url()), "ls; fsck > /dev/null && echo clean")).toBe("a clean");

    await page.evaluate("isFull = false");
    await run(page, "echo third > c");
    await expectState(page, "Saved in this browser");
    await reload(page);
    expect(await run(page, "cat a b c")).toBe("first second third");
  });

  it("starts from its image and rules, hands its disk out, and asks before it starts over", async () => {
    const course = await site();
    const kernel = Kernel.boot();
    await kernel.spawn().put("given", new Uint8Array(1));
    await Deno.writeFile(join(course.dir, "start.disk"), kernel.image);
    const { file } = await course.publish("p.html", { flags: ["--image", "start.disk", "--rules", "linux"] });
    const page = await browser.open(file);
    await run(page, "rm given; echo mine > f; rules threados");

    await pressInMenu(page, "Start over");
    const { name, bytes } = await downloadOf(page, () => answer(page, "Download the disk first"));
    const { report } = Kernel.boot({ image: bytes });
    expect([name, bytes.length, report.verdict, report.files.map(({ name }) => name)]).toEqual([
      "DISK",
      512_000,
      "clean",
      ["f"],
    ]);
    await answer(page, "Cancel");
    expect(await run(page, "ls")).toBe("f");
    await pressInMenu(page, "Start over");
    await answer(page, "Start over");
    await waitForText(page, /^ThreadOS Live/);
    expect(await run(page, "ls; rules")).toBe("given linux");
    await reload(page);
    expect(await run(page, "ls; rules")).toBe("given linux");
  });

  it("works in a frame that may only run scripts, and takes neither the site's scrolling nor its keyboard", async () => {
    const course = await site();
    await course.publish("p.html", { lesson: LESSON });
    const page = await browser.newPage();
    await page.goto((await course.frame("p.html")).http);
    const frame = page.frameLocator("iframe");
    await frame.locator(".note").waitFor();
    expect(await page.evaluate("[scrollY, document.activeElement.tagName]")).toEqual([0, "BODY"]);
    await expectState(frame, "Not saved");
    await press(frame, "Live");
    await waitForText(pane(frame), /storage is blocked/);
    await typeLine(pane(frame), "edit prog");
    await frame.locator(".cm-content:focus").waitFor();
    await page.keyboard.insertText("echo framed > f; cat f");
    await press(frame, "Run");
    await waitForText(pane(frame), /^framed$/m);
  });

  for (const kind of ["a playground", "a server's page"]) {
    it(`lets a lesson be tried from any line, on ${kind}`, async () => {
      const address = kind === "a playground"
        ? (await (await site()).publish("p.html", { lesson: LESSON })).file
        : (await server()).joinLink;
      const page = await browser.newPage();
      await page.goto(address);
      if (kind !== "a playground") {
        await waitUntilConnected(page);
        await run(page, "mine=still");
        await drop(page, "week5.lesson", { bytes: new TextEncoder().encode(LESSON) });
      }
      await page.locator(".note").waitFor();
      for (let i = 0; i < 4; i++) await press(page, "Next");
      await expectTexts(page.locator(".stage .pane.focused .screen"), [/one$/]);
      const place = await page.locator(".position").innerText();

      for (const letter of "XY") {
        await press(page, "Try it from here");
        await waitForText(pane(page, 1), /cat > typed\n.*one\n.*private copy/s);
        await typeLine(pane(page, 1), "two");
        await page.keyboard.press("Control+d");
        await waitForText(pane(page, 1), /\$$/);
        expect(await run(page, `write $fd ${letter} > /dev/null; cat notes typed`)).toContain(
          `threads hello${letter}one two`,
        );
        await typeLine(page, "write 5 piped");
        await waitForText(page, /^piped$/m);
        expect(await run(page, "ask ls")).toContain("needs other people");
        await expectTexts(page.locator(".note"), ["Try write $fd X."]);
        await press(page, "Back to the lesson");
        await expectTexts(page.locator(".position"), [place]);
      }
      await press(page, "Live");
      expect(await run(page, "ls; echo $mine")).toBe(kind === "a playground" ? "" : "still");
    });
  }

  it("takes a student on a phone from the lesson to a link that a friend opens", async () => {
    const { http } = await (await site()).publish("week5.html", {
      lesson: LESSON,
      flags: ["--rules", "linux"],
    });
    const page = await browser.newPage({ ...PHONE, init: withClipboard });
    await page.goto(http);
    await page.locator(".note").waitFor();
    await press(page, "Next");
    const place = await page.locator(".position").innerText();
    await page.reload();
    await expectTexts(page.locator(".position"), [place]);
    await press(page, "Try it from here");
    await waitForText(page, /^seek pointer at 5/m);
    await pane(page).locator("input").fill("edit mine");
    await page.keyboard.press("Enter");
    await page.locator(".cm-content:focus").waitFor();
    await page.keyboard.insertText("echo ran > out");
    const link = await shareFrom(page);
    expect(link.split("#")[0]).toBe(http);
    await press(page, "Back to the lesson");
    await expectQuestion(page, 'Keep "mine"?');
    await answer(page, "Keep");
    await expectTexts(page.locator(".position"), [place]);
    await press(page, "Live");
    await pane(page).locator("input").fill("cat mine");
    await pane(page).locator("input").press("Enter");
    await waitForText(page, /^echo ran > out$/m);
    await press(page, "Week 5");
    await expectTexts(page.locator(".position"), [place]);

    const friend = await browser.open(link);
    await expectLines(friend, "echo ran > out");
    await expectStatus(friend, "unsaved");
    expect(await run(friend, "ls")).toBe("");
    expect(friend.url()).toBe(http);
    await press(friend, "Run");
    await waitForText(friend, /sh mine\n.*\$$/);
    expect(await run(friend, "cat out")).toBe("ran");
  });

  it("opens a link from a server's editor with its rules, and overwrites nothing", async () => {
    const { operatorLink, joinLink } = await server();
    const author = await browser.open(operatorLink, { init: withClipboard });
    await run(author, "rules linux");
    await edit(author, "a.sh", "echo theirs");
    const link = await shareFrom(author);

    const newcomer = await browser.open(link);
    await expectLines(newcomer, "echo theirs");
    await waitForText(newcomer, /rules are now linux/);
    expect(await run(newcomer, "rules")).toBe("linux");

    const page = await browser.open(new URL("playground", joinLink).href);
    await run(page, "echo 'echo mine' > a.sh");
    await page.goto(link);
    await expectQuestion(page, "Switch to the rules linux?");
    await answer(page, "Keep threados");
    await press(page, "Run");
    await waitForText(page, /sh a-2\.sh\ntheirs/);
    expect(await run(page, "cat a.sh; rules")).toBe("echo mine threados");
  });

  it("says what is wrong with a link or with its own file, and opens nothing", async () => {
    const course = await site();
    const { file } = await course.publish("p.html");
    const page = await browser.open(
      file + (await fragmentOf({ rules: "linux", name: "f", text: "ls" })).slice(0, -4),
    );
    await expectTexts(page.locator(".message.failure"), [/link is damaged or cut short/]);
    expect([await page.locator(".editor").count(), await run(page, "rules")]).toEqual([0, "threados"]);

    await Deno.truncate(join(course.dir, "p.html"), 500_000);
    await page.reload();
    await expectTexts(page.locator("#app"), [/This playground is damaged/]);
  });
});
