import { it } from "#bdd";
import { expect } from "#expect";
import { forkLink } from "../../core/room/links.ts";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { readRecording } from "../../core/timeline/recording.ts";
import { packTimeline } from "../../core/timeline/timeline.ts";
import {
  describeInBrowser,
  eventually,
  pane,
  terminalText,
  typeLine,
  waitForText,
} from "../support/browser.ts";
import { credentialsOf } from "../support/client.ts";
import { text } from "../support/kernel.ts";
import { readProjectFile } from "../support/platform.ts";
import {
  AXE,
  colourOfBlock,
  downloadOf,
  drop,
  expectAccessible,
  expectTexts,
  press,
  showTab,
  useRoom,
} from "./room.ts";

const expectPointers = (page, pointers) => expectTexts(page.locator(".entry .seek b"), pointers.map(String));
const expectSentence = (page, pattern) => expectTexts(page.locator(".sentence"), [pattern]);
const expectLive = (page) => expectTexts(page.locator(".moment"), []);
const expectLatest = (page, step) => page.locator(`.timeline input[max="${step}"]`).waitFor();

const ATTACK = "<img src=x onerror=alert(1)>";

describeInBrowser("looking back", () => {
  const room = useRoom();

  /** Its last step is the seventh. */
  async function lecture(options?) {
    const page = await room.operate(options);
    await typeLine(page, "name ada; open notes w+; write 3 hello; seek 3 0; read 3 2; write 3 LL");
    await expectLatest(page, 7);
    return page;
  }

  /** Opens a recording with no network, and fails at any request. */
  async function openRecording(bytes, { wrap = false } = {}) {
    const path = join(room.server.dir, "recording.html");
    await Deno.writeFile(path, bytes);
    await Deno.writeTextFile(
      `${path}.html`,
      '<iframe sandbox="allow-scripts" src="recording.html" width=1200 height=700>',
    );
    const page = await room.browser.newPage({ offline: true, init: AXE });
    page.on(
      "request",
      (request) => /recording\.html|^data:/.test(request.url()) || room.browser.problems.push(request.url()),
    );
    page.on("dialog", (dialog) => room.browser.problems.push(dialog.message()));
    await page.goto(pathToFileURL(wrap ? `${path}.html` : path).href);
    return wrap ? page.frameLocator("iframe") : page;
  }

  it("takes pointers, bytes and blocks back in all four tabs, in private, while the class types on", async () => {
    const page = await lecture({ init: AXE });
    const other = await room.join();
    await expectLatest(page, 8);
    // Quicker than the history can be fetched.
    await page.evaluate(() =>
      [1, 2, 3].forEach(() => document.querySelector<HTMLElement>("[aria-label=Back]").click())
    );
    await expectSentence(
      page,
      `ada (thread 1) called seek on "notes", which moved entry #1's pointer from 5 to 0.`,
    );
    await typeLine(other, "open notes r; echo new > later");
    await expectTexts(page.locator(".moment .row"), ["The past step 5 of 16"]);
    await expectTexts(page.locator(".changed"), [/^#1 w\+/]);
    await expectPointers(page, [0]);
    await expectTexts(page.locator(".bar"), ["h e l l o"]);
    await expectPointers(other, [0, 4]);
    await expectLive(other);
    await expectAccessible(page, "the past");

    await showTab(page, "Files");
    await press(page, "notes");
    await expectTexts(page.locator(".listing td:first-child, .contents pre"), ["notes", "hello"]);
    expect(text((await downloadOf(page, () => press(page, "Download"))).bytes)).toBe("hello");
    await showTab(page, "Activity");
    await expectTexts(page.locator(".call .what"), [/^seek/, /^write/, /^open/]);
    await page.locator(".call").nth(1).click();
    await expectTexts(page.locator(".call.changed .what"), ['write(3, "hello", 5) = 5']);
    await showTab(page, "Disk");
    await page.getByLabel("Block number").fill("5");
    await page.getByText('data of "notes"', { exact: false }).first().waitFor();
    expect([(await colourOfBlock(page, 5, 1))[3] > 0, (await colourOfBlock(page, 6, 1))[3]]).toEqual([
      true,
      0,
    ]);
    await press(page, "Back");
    await expectTexts(page.locator(".block-detail h2"), ["Block 5 · free block"]);

    await press(page, "Live");
    await expectLive(page);
    await showTab(page, "Open files");
    await expectPointers(page, [4, 0]);
    expect(await terminalText(other)).not.toContain("ada");
  });

  it("works by a clicker in the terminal, by arrows outside it, by the slider and by Play", async () => {
    const page = await lecture();
    await page.keyboard.type("ab");
    await page.keyboard.press("ArrowLeft");
    await page.keyboard.press("PageUp");
    await expectPointers(page, [2]);
    await page.keyboard.type("X");
    await waitForText(page, "$ aXb");
    await page.getByLabel("Step", { exact: true }).fill("4");
    await expectPointers(page, [5]);
    await page.getByLabel("Step", { exact: true }).press("ArrowRight");
    await expectPointers(page, [0]);
    await page.keyboard.press("PageDown");
    await expectPointers(page, [2]);
    await press(page, "Play");
    await expectSentence(page, /wrote 2 bytes/);
    await expectLive(page);
    await page.getByRole("button", { name: "Play" }).waitFor();
  });

  it("skips other threads and files when the filter is set", async () => {
    const page = await lecture();
    const bob = await room.user("bob", "open other w", "write 3 x", "open notes r", "write 3 y", "exit");
    await bob.closed;
    await room.user("eve", "echo z > other");
    await expectLatest(page, 21);
    await page.getByLabel("Filter by file or thread").fill("ada");
    await press(page, "Back");
    await expectSentence(page, /^ada .* read 2 bytes/);
    await page.getByLabel("Filter by file or thread").fill("notes");
    for (const wanted of [/^ada .* wrote 2/, /^bob .* opened "notes"/, /^bob .* exited/]) {
      await press(page, "Forward");
      await expectSentence(page, wanted);
    }
    await press(page, "Back");
    await expectSentence(page, /^bob .* opened "notes"/);
  });

  it("brings what a step has changed into view", async () => {
    const page = await lecture();
    const students = [];
    for (let i = 0; i < 40; i++) students.push(await room.user(`s${i}`, "open notes r"));
    for (const student of [students.at(-1), students[0]]) await student.out("read 3 1");
    await expectLatest(page, 89);
    await press(page, "Back");
    await eventually(async () => {
      const [mark, view] = [
        await page.locator(".entry.changed").boundingBox(),
        await page.locator(".drawing").boundingBox(),
      ];
      expect(mark.y > view.y && mark.y + mark.height < view.y + view.height).toBe(true);
    });
  });

  it("has the calls made while the inspector was hidden, and forgets them when the operator clears", async () => {
    const page = await room.operate();
    await press(page, "Inspector");
    await typeLine(page, "echo secret > f; rm f; echo $((6 * 7))");
    await waitForText(page, "42");
    await press(page, "Inspector");
    await showTab(page, "Activity");
    await page.locator(".call", { hasText: "secret" }).click();
    await expectSentence(page, /wrote 7 bytes to "f"/);
    await typeLine(page, "calls --clear");
    await expectLive(page);
    await page.getByText("No calls yet").waitFor();
    await press(page, "Back");
    await expectSentence(page, "The room's history starts here.");
  });

  it("keeps the superblock from a member", async () => {
    const page = await room.join();
    await expectLatest(page, 1);
    await press(page, "Back");
    await expectSentence(page, "The room's history starts here.");
    await showTab(page, "Disk");
    await page.getByLabel("Block number").fill("0");
    await page.getByText("Only the operator may see the bytes").waitFor();
  });

  it("opens Test5 by chapters, a crash on the map, and a program without what others did", async () => {
    const page = await room.join({ init: AXE });
    await typeLine(page, "l Test5");
    await press(page, "Step through Test5");
    await page.getByLabel("Chapter").selectOption({ label: "12. reopen and read" });
    await showTab(page, "Activity");
    await expectTexts(page.locator(".call .what"), [
      /^close/,
      "read(3, 6656) = 6656",
      /^fsize/,
      /^open\("bothell"/,
    ]);
    await expectTexts(page.locator(".comparisons p").first(), ["fsize: expected 6656, got 6656"]);
    await expectAccessible(page, "a test's chapter");

    await typeLine(page, "yes | head -c 5632 > big; open big a; crash --order 4,1,2,3 write 3 x");
    await press(page, "Step through the crash");
    await expectSentence(page, /^The power fails after write 4, of block 1 .* damaged: free-and-used/);
    await expectTexts(page.locator(".disk .findings h2").first(), [/free and used/i]);
    await eventually(async () => expect(await colourOfBlock(page, 16)).toEqual([200, 32, 47, 255]));

    await typeLine(page, "sh -c 'touch mine; until test -e go; do sleep 0.05; done; rm mine'");
    await room.user("bob", "until test -e mine; do sleep 0.05; done", "touch go");
    await press(page, "Step through sh");
    await expectSentence(page, "This is the start.");
    const sentences = [];
    for (let step = ""; !/ended with status 0/.test(sentences.at(-1));) {
      await page.keyboard.press("ArrowRight");
      await eventually(async () => expect(await page.locator(".position").innerText()).not.toBe(step));
      step = await page.locator(".position").innerText();
      sentences.push(await page.locator(".sentence").innerText());
    }
    expect(sentences.join("\n")).toMatch(/^(?!.*bob).*"mine".*deleted "mine"/s);
  });

  it("plays a lesson beside its terminals, and leaves the room alone", async () => {
    const page = await room.join({ init: AXE });
    const lesson =
      `# ${ATTACK}\nLook at \`fd 3\`, ${ATTACK}.\n\nada$ open f w+; write 3 hi\nada$ fork\nkid$ seek 3 0\n`;
    await drop(page, "intro.lesson", { bytes: new TextEncoder().encode(lesson) });
    await expectTexts(page.locator(".note"), [`Look at fd 3, ${ATTACK}.`]);
    for (const pointer of [2, 2, 0]) {
      await press(page, "Next");
      await expectPointers(page, [pointer]);
    }
    await expectTexts(page.locator(".stage .screen"), [
      /^ada@1 \$ open f w\+; write 3 hi 3 2 .*\[link\]$/,
      /^kid@2 \$ seek 3 0 0/,
    ]);
    await expectAccessible(page, "a lesson");
    await press(page, "Inspector");
    await page.keyboard.press("PageUp");
    await expectTexts(page.locator(".stage .screen"), [/\[link\]$/]);
    await press(page, "Inspector");
    await press(page, "Live");
    await typeLine(page, "echo 'a$ echo from the disk' > l; ls; lesson l");
    await expectTexts(page.locator(".stage .screen"), ["a@1 $ echo from the disk from the disk"]);
    await press(page, "Live");
    expect(await terminalText(pane(page))).toMatch(/\nl\nguest-1@1 \$$/);
    await drop(page, "bad.lesson", { bytes: new TextEncoder().encode("a$ echo '") });
    await page.getByText('Cannot play "bad.lesson": line 1').waitFor();
  });

  it("saves the lecture as one file, which plays with no network and has no key", async () => {
    const page = await lecture();
    await room.user("bob", "echo bobs-own-screen");
    const pasted = room.server.viewerLink;
    await typeLine(
      page,
      `room links; fork; echo '${pasted}' | tee link; write 3 '${ATTACK}'; echo $((6 * 7))`,
    );
    await waitForText(page, "\n42");
    const [main] = room.server.rooms.loaded();
    const fork = forkLink({ room: main, session: main.sessions()[0] });
    await press(page, "Save recording");
    const { name, bytes } = await downloadOf(page, () => press(page, "Save"));
    expect(name).toMatch(/^Room-main-[\d-]+\.html$/);

    const inside = text(bytes) +
      text(packTimeline(await readRecording(text(bytes).match(/hidden>([\w+/=]+)</)[1])));
    const resume = main.sessions().map((session) => main.access.resumeTokenOf(session));
    const keys = [room.server.operatorLink, room.server.viewerLink, fork].flatMap((link) =>
      Object.values(credentialsOf(link))
    );
    for (const secret of [...keys, ...resume, room.server.url, "bobs-own-screen"]) {
      expect(inside).not.toContain(secret);
    }

    const home = await openRecording(bytes);
    await expectSentence(home, "This is the start.");
    for (let i = 0; i < 4; i++) await home.keyboard.press("ArrowRight");
    await expectPointers(home, [5]);
    await expectTexts(home.locator(".stage .screen"), [
      /^guest-1@1 \$ name ada; open notes w\+; .* write 3 LL/,
    ]);
    await home.getByLabel("Step", { exact: true }).press("End");
    await home.locator(".screen", { hasText: `write 3 '${ATTACK}'` }).getByText("(private, and so left out)")
      .waitFor();
    await expectAccessible(home, "a recording");

    const framed = await openRecording(bytes, { wrap: true });
    for (let i = 0; i < 4; i++) await press(framed, "Forward");
    await expectPointers(framed, [5]);
  });

  it("saves a stretch alone", async () => {
    const page = await lecture();
    await press(page, "Save recording");
    await page.getByLabel("From step").fill("5");
    await page.getByLabel("to step").fill("6");
    const home = await openRecording((await downloadOf(page, () => press(page, "Save"))).bytes);
    await expectTexts(home.locator(".position"), ["step 4 of 6"]);
    await expectPointers(home, [5]);
  });

  it("saves the instructors' page as a recording of under 1 MB", async () => {
    const page = await room.join();
    const chooser = page.waitForEvent("filechooser");
    await press(page, "Open a lesson");
    const buffer = Buffer.from(readProjectFile("docs/lectures.md"));
    await (await chooser).setFiles({ name: "lectures.md", mimeType: "text/markdown", buffer });
    await page.locator(".note").waitFor();
    for (let i = 0; i < 5; i++) await press(page, "Next");
    await expectTexts(page.locator(".position"), [/^step 6 of/]);
    await press(page, "Save recording");
    const { bytes } = await downloadOf(page, () => press(page, "Save"));
    expect(bytes.length).toBeLessThan(1_000_000);
    const home = await openRecording(bytes);
    await home.getByLabel("Chapter").selectOption({ label: "Waiting (10 minutes)" });
    for (let i = 0; i < 4; i++) await press(home, "Next");
    await expectTexts(home.locator(".waiting"), ["open notes r waits for lecturer (1)"]);
  });
});
