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
import { Client } from "../support/client.ts";
import { colourOfBlock, expectTexts, press, pressInMenu, showTab, textsOf, useRoom } from "./room.ts";
import { expectInView } from "./sight.ts";

const entries = (page) => page.locator(".entry");
const filter = (page, text) => page.getByRole("searchbox").fill(text);

describeInBrowser("the Open files view", () => {
  const room = useRoom();

  it("shows one pointer for a parent and the child of the Fork button, and another for a new thread", async () => {
    const page = await room.join();
    await typeLine(page, "open notes w+; write 3 hello world; seek 3 0");
    await expectTexts(page.locator(".bar"), ["h e l l o w o r l d"]);
    await press(page, "Fork");
    await waitUntilConnected(page, 1);
    await typeLine(pane(page, 1), "read 3 5");
    await expectTexts(entries(page), [/^#\d+ w\+ seek 5 count 2$/]);
    await expectTexts(page.locator(".caption"), [
      /is shared by fd 3 of .* one seek pointer, at 5 in "notes"/,
    ]);

    await press(page, "New thread");
    await waitUntilConnected(page, 2);
    await typeLine(pane(page, 2), "open notes r; read 3 2");
    await expectTexts(entries(page), [/seek 5 count 2$/, /r seek 2 count 1$/]);
    await expectTexts(page.locator(".inode-title"), ["notes inode 1 11 bytes count 2"]);
    const lefts = await page.locator(".needle").evaluateAll((all) =>
      all.map(({ style }) => parseFloat(style.left))
    );
    expect(lefts).toEqual([expect.closeTo(100 * 5 / 11), expect.closeTo(100 * 2 / 11)]);
  });

  it("shows two descriptors of one thread meeting in one entry after a dup", async () => {
    await room.user("ada", "open notes w+; dup 3; write 4 abc");
    const page = await room.join();
    await expectTexts(entries(page), [/seek 3 count 2$/]);
    await expectTexts(page.locator(".caption"), [/is shared by fds 3 and 4 of ada \(thread \d+\)\. /]);
    expect(await page.locator(".entry .stripe i").count()).toBe(1);
  });

  it("shows a pointer shared through a fork link", async () => {
    const parent = await room.user("parent", "open notes w+");
    const link = (await parent.run("fork")).stdout.match(/http\S+#parent=\S+/)[0];
    const page = await room.browser.open(link);
    expect(page.url()).not.toContain("#");
    await typeLine(page, "write 3 abc");
    await expectTexts(entries(page), [/seek 3 count 2$/]);
    await parent.run("write 3 de");
    await expectTexts(entries(page), [/seek 5 count 2$/]);
  });

  it("lights the chain of what is pointed at or focused, and keeps it after a click", async () => {
    await room.user("first", "open a w");
    await room.user("second", "open a r", "open b w");
    const page = await room.join();
    const lit = page.locator(".thread.lit b, .entry.lit .mode, .inode.lit b");
    await page.locator(".inode").first().hover();
    await expectTexts(lit, ["first", "second", "w", "r", "a"]);
    await entries(page).nth(2).click();
    await page.mouse.move(0, 0);
    await expectTexts(lit, ["second", "w", "b"]);
    await page.keyboard.press("Escape");
    await page.keyboard.press("Shift+Tab");
    await expectTexts(lit, ["second", "r", "a"]);
  });

  it("keeps 40 users legible, and filters them by file and by thread", async () => {
    for (let i = 1; i <= 40; i++) await room.user(`student-${i}`, "open board a", `open log${i} w`);
    const page = await room.join();
    await expectTexts(page.locator(".heading h2"), ["Threads 41", "File table 80", "Inodes 41"]);
    await page.locator(".drawing").evaluate((drawing) => drawing.scrollTo(0, drawing.scrollHeight));
    await page.locator(".thread", { hasText: "student-40" }).waitFor();
    await page.locator(".inode", { hasText: "board" }).waitFor();

    await filter(page, "log1");
    await expectTexts(page.locator(".thread b, .inode b"), ["student-1", "log1"]);
    await filter(page, "student-7");
    await expectTexts(page.locator(".thread b, .inode b"), ["student-7", "board", "log7"]);
    await filter(page, "nothing");
    await expectTexts(page.locator(".empty"), ["No open file matches the filter"]);
  });

  it("keeps entries in the order of their descriptors, whichever are shared", async () => {
    const page = await room.join();
    await typeLine(page, "open notes w+; open notes r; sleep 600 &");
    await typeLine(page, "open notes a; open notes w");
    await expectTexts(page.locator(".entry .mode"), ["w+", "r", "a", "w"]);
  });

  it("keeps a file in view when its entries do not all fit", async () => {
    for (let i = 0; i < 7; i++) await room.user(`student-${i}`, "open board a");
    const page = await room.join({ viewport: { width: 1280, height: 520 } });
    await expectInView(page.locator(".inode"));
  });

  it("keeps in view the entry that a whole class shares through a fork link", async () => {
    const parent = await room.user("parent", "open notes w+");
    const link = (await parent.out("fork")).match(/http\S+/)[0];
    for (let i = 0; i < 38; i++) await Client.connect(link, { name: `child-${i}` });
    const page = await room.browser.open(link);
    for (const part of [".entry", ".inode"]) await expectInView(page.locator(part));
    await page.locator(".drawing").evaluate((drawing) => drawing.scrollTo(0, drawing.scrollHeight));
    await page.locator(".thread .own").waitFor();
    for (const part of [".entry", ".inode"]) await expectInView(page.locator(part));
  });

  it("shows who waits for whom, and a room that is read-only", async () => {
    const page = await room.operate();
    await typeLine(page, "sharing exclusive");
    await expectTexts(page.locator(".inspector .banner"), [/^Exclusive sharing/]);
    const holder = await room.user("holder", "open notes w");
    await typeLine(page, "open notes r");
    await expectTexts(page.locator(".waiting"), [/^open notes r waits for holder \(\d+\)$/]);
    await holder.run("close 3");
    await expectTexts(page.locator(".waiting"), []);
    await typeLine(page, "room readonly on");
    await expectTexts(page.locator(".inspector .banner"), [
      /^The operator has made this room read-only$/i,
      /^Exclusive/,
    ]);
  });

  it("shows a thread that is away", async () => {
    const [page, leaver] = [await room.join(), await room.browser.newPage()];
    const socket = Promise.withResolvers<any>();
    let dials = 0;
    await leaver.routeWebSocket(/ws$/, (route) => dials++ === 0 && socket.resolve(route.connectToServer()));
    await leaver.goto(room.server.joinLink);
    await waitUntilConnected(leaver);
    await (await socket.promise).close({ code: 3000 });
    await expectTexts(page.locator(".thread.away .tag"), ["away"]);
  });
});

describeInBrowser("the inspector", () => {
  const room = useRoom();

  it("maps the disk, decodes a block and follows its changes", async () => {
    const writer = await room.user("writer", "open big w+", `write 3 ${"x".repeat(5633)}`);
    const page = await room.join();
    await showTab(page, "Disk");
    await page.getByLabel("File on the map").selectOption({ label: "big" });
    await page.getByRole("button", { name: /^Indirect pointer/ }).click();
    await expectTexts(page.locator(".block-detail h2"), [/index block of "big"$/]);

    const map = page.getByRole("slider", { name: "Block map" });
    await map.press("Home");
    await expectTexts(page.locator(".block-detail p"), [/Only the operator/]);
    for (let i = 0; i < 5; i++) await map.press("ArrowRight");
    await expectTexts(page.locator(".readout"), ['Block 5: data block 0 of "big"']);
    await expectTexts(page.locator(".dump"), [/^00000000 78 78/]);
    await writer.run("seek 3 0; write 3 AB");
    await expectTexts(page.locator(".dump"), [/^00000000 41 42 78/]);

    await map.click({ position: { x: 2, y: 2 } });
    await expectTexts(page.locator(".readout"), ["Block 0: superblock"]);
  });

  it("paints a block when a file takes it, and flashes it when it is written", async () => {
    const writer = await room.user("writer", "open notes w");
    const page = await room.join();
    await showTab(page, "Disk");
    await page.getByRole("slider", { name: "Block map" }).waitFor();
    const alpha = async (layer) => (await colourOfBlock(page, 5, layer))[3];
    expect(await alpha(0)).toBe(0);
    expect(await alpha(1)).toBe(0);
    await eventually(async () => {
      await writer.run("seek 3 0; write 3 x");
      expect(await alpha(1)).toBeGreaterThan(0);
    });
    await eventually(async () => {
      expect(await alpha(0)).toBe(255);
      expect(await alpha(1)).toBe(0);
    });
  });

  it("lists the files with their users, and follows the selected one", async () => {
    const writer = await room.user("writer", "echo hi > closed", "open notes a", "write 3 one");
    const page = await room.join();
    await showTab(page, "Files");
    await expectTexts(page.locator("tbody tr"), ["closed 1 3 1", /^notes 2 3 1 \d+ writer$/]);
    await press(page, "notes");
    await expectTexts(page.locator(".contents pre"), ["one"]);
    await writer.run("write 3 ' two\\x00'");
    await expectTexts(page.locator(".contents pre"), ["one two\\x00"]);
    await press(page, "Hex");
    await expectTexts(page.locator(".contents pre"), [/^00000000 6f 6e 65 20 74 77 6f 00/]);
    await filter(page, "writer");
    await expectTexts(page.locator("tbody button"), ["notes"]);
  });

  it("keeps the end of a growing file in view, unless the reader has scrolled away from it", async () => {
    const writer = await room.user("writer", "echo first > log");
    const page = await room.join();
    await showTab(page, "Files");
    await press(page, "log");
    const text = page.locator(".contents pre");
    await expectTexts(text, ["first"]);
    await writer.run("yes | head -n 200 >> log");
    await expectTexts(text, [/y$/]);
    expect(await text.evaluate((pre) => pre.scrollHeight - pre.clientHeight - pre.scrollTop)).toBeLessThan(1);
    await text.evaluate((pre) => pre.scrollTop = 50);
    await writer.run("echo last >> log");
    await expectTexts(text, [/last$/]);
    expect(await text.evaluate((pre) => pre.scrollTop)).toBe(50);
  });

  it("keeps a short name on one line on a phone, however many have the file open", async () => {
    for (let i = 0; i < 3; i++) await room.user(`a-long-named-student-${i}`, "open notes a");
    const page = await room.join({ viewport: { width: 390, height: 844 } });
    await showTab(page, "Files");
    expect((await page.getByRole("button", { name: "notes" }).boundingBox()).height).toBeLessThan(28);
    expect(await page.locator(".listing").evaluate((list) => list.scrollWidth - list.clientWidth)).toBe(0);
  });

  it("shows a chosen file's pointers and a typed block's number without scrolling", async () => {
    await room.user("writer", "yes | head -c 5633 > big");
    const page = await room.operate({ viewport: { width: 1280, height: 720 } });
    await showTab(page, "Disk");
    await page.getByLabel("File on the map").selectOption({ label: "big" });
    await page.getByLabel("Block number").fill("1");
    await expectInView(page.locator(".block-detail dt").first());
    await expectInView(page.getByLabel("Block number"));

    await press(page, "Fork");
    await waitUntilConnected(page, 1);
    for (const part of [".map", ".legend", ".inode-tree"]) await expectInView(page.locator(part));
  });

  it("lists calls with their results, reasons and blocks", async () => {
    const page = await room.join();
    await showTab(page, "Activity");
    await page.locator(".activity").waitFor();
    const writer = await room.user("writer", "open notes w", "write 3 hello");
    await writer.run("open missing r");
    const calls = [
      /writer open\("missing", "r"\) = -1 ENOENT .*missing/,
      /write\(3, "hello", 5\) = 5 .*wrote .*5/,
      /open\("notes", "w"\) = 3/,
    ];
    await expectTexts(page.locator(".call"), calls);
    await filter(page, "notes");
    await expectTexts(page.locator(".call"), calls.slice(1));
    await filter(page, "");
    await press(page, "Failures");
    await expectTexts(page.locator(".call"), calls.slice(0, 1));
  });

  it("is sent nothing while it or its tab is hidden, and catches up afterwards", async () => {
    const page = await room.browser.newPage();
    let inspections = 0;
    page.on(
      "websocket",
      (socket) =>
        socket.on(
          "framereceived",
          ({ payload }) => JSON.parse(payload).type === "inspection" && inspections++,
        ),
    );
    await page.goto(room.server.joinLink);
    await page.locator(".open-files").waitFor();
    const hideTab = (hidden) =>
      page.evaluate((value) => {
        Object.defineProperty(document, "hidden", { value, configurable: true });
        document.dispatchEvent(new Event("visibilitychange"));
      }, hidden);
    const witness = await room.join();

    for (const [name, toggle] of Object.entries({ a: () => press(page, "Inspector"), b: hideTab })) {
      await toggle(true);
      await typeLine(page, `echo quiet-${name}`);
      await waitForText(page, new RegExp(`^quiet-${name}`, "m"));
      const before = inspections;
      await typeLine(page, `open ${name} w`);
      await eventually(async () => expect(await textsOf(witness.locator(".inode b"))).toContain(name));
      await typeLine(page, `echo done-${name}`);
      await waitForText(page, new RegExp(`^done-${name}`, "m"));
      expect(inspections).toBe(before);
      await toggle(false);
      await eventually(async () => expect(await textsOf(page.locator(".inode b"))).toContain(name));
    }
  });

  it("starts afresh after the server restarts", async () => {
    const page = await room.join();
    await typeLine(page, "open old w");
    await expectTexts(page.locator(".inode b"), ["old"]);
    await room.server.restart();
    await room.user("writer", "open new w");
    await expectTexts(page.locator(".inode b"), ["new"]);
  });

  it("brings a clicked block's card into view, beside the map where there is room", async () => {
    const page = await room.operate({ viewport: { width: 1280, height: 480 } });
    await showTab(page, "Disk");
    await page.getByRole("slider", { name: "Block map" }).click({ position: { x: 2, y: 2 } });
    await eventually(async () => {
      const { y, height } = await page.locator(".block-detail dt").first().boundingBox();
      expect(y + height).toBeLessThan(400);
    });
    await page.setViewportSize({ width: 2400, height: 480 });
    await eventually(async () => {
      const [map, card] = await Promise.all(
        [".map", ".block-detail"].map((part) => page.locator(part).boundingBox()),
      );
      expect(card.x).toBeGreaterThan(map.x + map.width);
    });
  });

  it("drops the pill that says you before it cuts a name", async () => {
    const page = await room.join({ viewport: { width: 1920, height: 1080 } });
    for (let i = 0; i < 2; i++) await pressInMenu(page, "Larger text");
    const shown = () =>
      page.locator(".thread-name").evaluate(({ children: [name, pill] }) => ({
        isCut: name.scrollWidth > name.clientWidth,
        hasPill: pill.offsetTop < name.offsetTop + name.offsetHeight / 2,
      }));
    await typeLine(page, "name al");
    await expectTexts(page.locator(".thread b"), ["al"]);
    expect(await shown()).toEqual({ isCut: false, hasPill: true });
    await typeLine(page, "name lecturer-12");
    await expectTexts(page.locator(".thread b"), ["lecturer-12"]);
    expect(await shown()).toEqual({ isCut: false, hasPill: false });
  });
});
