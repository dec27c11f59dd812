import { it } from "#bdd";
import { expect } from "#expect";
import {
  describeInBrowser,
  eventually,
  pane,
  terminalText,
  typeLine,
  waitForText,
  waitUntilConnected,
} from "../support/browser.ts";
import { until } from "../support/wait.ts";
import {
  answer,
  edit,
  editorOf,
  expectBanner,
  expectLines,
  expectQuestion,
  expectStatus,
  save,
  storedDrafts,
  withSwitch,
} from "./editor_page.ts";
import { AXE, expectAccessible, expectTexts, press, pressInMenu, showTab, useRoom } from "./room.ts";

const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };

describeInBrowser("the editor", () => {
  const room = useRoom();

  it("is fetched on first use, creates its file at Save, and runs it in the terminal", async () => {
    const [page, other] = [await room.join(), await room.user("other")];
    const scripts = [];
    page.on("request", (request) => request.url().endsWith(".js") && scripts.push(request.url()));
    await edit(page, "mytest");
    expect(scripts.filter((url) => url.includes("/panel-"))).toHaveLength(1);
    await expectStatus(page, "new file");
    await page.keyboard.type("echo '<b>hello</b>'");
    await expectStatus(page, "unsaved");
    expect(await other.out("ls")).toBe("");
    await page.keyboard.press("Control+s");
    await expectStatus(page, "saved");
    expect(await other.out("cat mytest")).toBe("echo '<b>hello</b>'");
    await expectLines(page, "echo '<b>hello</b>'");

    await page.keyboard.type("\necho two");
    await page.keyboard.press("Control+Enter");
    await waitForText(page, /\$ sh mytest\n/);
    expect(await other.out("cat mytest")).toBe("echo '<b>hello</b>'\necho two");
    expect(await storedDrafts(page)).toEqual([]);
  });

  it("takes a student's own test program, which then prints hello as its last line", async () => {
    const page = await room.join();
    const program = [
      "fd=$(open notes w+)",
      "for word in hello world; do write $fd $word; done",
      "seek $fd 0",
      "{ read $fd 5 > first; } &      # a child shares the seek pointer",
      "wait",
      '[ "$(read $fd 5)" = world ] && cat first',
    ];
    await edit(page, "mytest", program.join("\n"));
    await save(page);
    await typeLine(page, "sh mytest");
    await waitForText(page, /\$ sh mytest\n5\n5\n0\nhello\n\S+ \$$/);
  });

  it("runs in the terminal that opened it, keeps a typed line, and is no command's input", async () => {
    const page = await room.join();
    await press(page, "New thread");
    await waitUntilConnected(page, 1);
    await edit(page, "-- '-a b'", "echo hi", pane(page, 1));
    await typeLine(pane(page, 1), "cat");
    await waitForText(pane(page, 1), "reading the terminal");
    await press(page, "Run");
    await expectBanner(page, /^Not run: the terminal is busy/);

    await pane(page, 1).locator(".xterm-helper-textarea").press("Control+d");
    await page.keyboard.type("half");
    await waitForText(pane(page, 1), /\$ half$/);
    await pane(page).locator(".xterm-helper-textarea").focus();
    await press(page, "Run");
    await waitForText(pane(page, 1), /\$ sh '\/-a b'\n[^]*\$ half$/);
    expect(await terminalText(page)).not.toContain("sh '");
  });

  it("gives the keyboard to the program that it runs, so that Ctrl-C stops it", async () => {
    const page = await room.join();
    await edit(page, "f", "echo started; sleep 1000");
    for (const run of [() => press(page, "Run"), () => page.locator(".cm-content").press("Control+Enter")]) {
      await run();
      await waitForText(page, /\nstarted$/);
      await page.keyboard.press("Control+c");
      await waitForText(page, /\^C\n[^]*\$$/);
    }
  });

  it("keeps a byte order mark and every kind of line end", async () => {
    const page = await room.join();
    const files = {
      windows: ["\ufeffa\r\nb\r\n", "\ufeffx\r\na\r\nb\r\n"],
      mixed: ["a\r\nb\nc\r", "x\na\r\nb\nc\r"],
    };
    for (const [name, [before, after]] of Object.entries(files)) {
      const url = `${room.server.url}file?name=${name}`;
      const stored = async () => await (await fetch(url)).bytes();
      await (await fetch(url, { method: "PUT", body: before })).json();
      await edit(page, name, "x\n");
      await save(page);
      expect(await stored()).toEqual(new TextEncoder().encode(after));
      await page.locator(".cm-content").focus();
      for (let i = 0; i < 2; i++) await page.keyboard.press("Control+z");
      await expectStatus(page, "unsaved");
      await save(page);
      expect(await stored()).toEqual(new TextEncoder().encode(before));
      await press(page, "Close");
    }
  });

  it("asks if the file was changed meanwhile, and loses neither text unasked", async () => {
    const [page, other] = [await room.join(), await room.user("other", "echo -n old > f")];
    await edit(page, "f", "my ");
    await other.out("echo -n theirs > f");
    await press(page, "Run");
    await expectQuestion(page, '"f" was changed meanwhile');
    await answer(page, "Cancel");
    await press(page, "Save");
    await answer(page, "Load theirs");
    await expectLines(page, "theirs");
    await expectStatus(page, "saved");

    await press(page, "Restore");
    await expectLines(page, "my old");
    await press(page, "Save");
    await expectQuestion(page, /changed/);
    await other.out("rm f");
    await answer(page, "Overwrite");
    await expectQuestion(page, '"f" was deleted or renamed meanwhile');
    await answer(page, "Save it again");
    await expectStatus(page, "saved");
    expect(await other.out("cat f")).toBe("my old");
    expect(await terminalText(page)).not.toContain("sh f");
  });

  it("brings unsaved text back after a reload, and still knows that the file has changed", async () => {
    const [page, other] = [await room.join(), await room.user("other")];
    await edit(page, "f", "mine");
    await other.out(String.raw`echo -e '\x00' > f`);
    await page.reload();
    await expectLines(page, "mine");
    await press(page, "Save");
    await expectQuestion(page, '"f" was created meanwhile');
    await expectTexts(page.locator("dialog button"), ["Cancel", "Overwrite"]);
    await answer(page, "Overwrite");
    await expectStatus(page, "saved");
    expect(await storedDrafts(page)).toEqual([]);
  });

  it("keeps the drafts of two tabs apart, and offers that of a closed tab", async () => {
    const first = await room.join();
    await edit(first, "f", "first");
    // A window that a page opens gets a copy of its session storage, as a duplicated tab does.
    const [second] = await Promise.all([
      first.waitForEvent("popup"),
      first.evaluate("void open(location.href)"),
    ]);
    await expectLines(second, "first");
    await second.locator(".cm-content").fill("second");
    await until(async () => (await storedDrafts(second)).length === 2);
    for (const page of [first, second]) await page.reload();
    await expectLines(first, "first");
    await expectLines(second, "second");

    await second.close();
    await save(first);
    await press(first, "Close");
    await edit(first, "f");
    await press(first, "Restore");
    await expectLines(first, "second");
  });

  it("keeps the text while there is no connection, and takes a lost answer for no conflict", async () => {
    const [page, other] = [await room.join({ init: withSwitch }), await room.user("other")];
    await edit(page, "f", "one");
    await page.evaluate("setOffline(true)");
    await page.locator("[data-connected=false]").waitFor();
    await page.keyboard.press("Control+s");
    await expectBanner(page, /^Cannot save "f": there is no connection.*still here/);
    await page.evaluate("setOffline(false)");
    await waitUntilConnected(page);

    // The editor also reads the file when it is back online.
    await page.route(
      "**/file?*",
      (route) =>
        route.request().method() === "PUT" ? route.fetch().then(() => route.abort()) : route.continue(),
    );
    await page.keyboard.press("Control+s");
    await expectBanner(page, /did not answer/);
    await page.unrouteAll({ behavior: "wait" });
    expect(await other.out("cat f")).toBe("one");
    await page.keyboard.type(" two");
    await save(page);
    expect(await other.out("cat f")).toBe("one two");
  });

  it("asks before it closes unsaved text, or opens another file over it", async () => {
    const [page, other] = [await room.join(), await room.user("other", "echo -n bee > b")];
    await edit(page, "a", "mine");
    await press(page, "Close");
    await answer(page, "Cancel");
    await typeLine(page, "edit b");
    await answer(page, "Save and close");
    await expectLines(page, "bee");
    expect(await other.out("cat a")).toBe("mine");

    await page.locator(".cm-content").fill("unwanted");
    await press(page, "Close");
    await answer(page, "Discard");
    await page.locator(".xterm-helper-textarea:focus").waitFor();
    expect(await editorOf(page).count()).toBe(0);
    expect(await other.out("cat b")).toBe("bee");
    expect(await storedDrafts(page)).toEqual([]);
  });

  it("warns if the browser will not store a draft", async () => {
    const page = await room.join({ init: "Storage.prototype.setItem = () => { throw new Error('full'); }" });
    await edit(page, "f", "x");
    await expectBanner(page, /cannot store unsaved text/);
    await save(page);
    await expectTexts(editorOf(page).locator(".banner"), []);
  });

  it("breaks no rule of the security policy when coloured text is typed over", async () => {
    const page = await room.join();
    await edit(page, "f", 'if "a"\nthen $b # c');
    for (const key of ["Control+a", "y"]) await page.keyboard.press(key);
    await expectLines(page, "y");
  });

  it("is read-only for a viewer", async () => {
    await room.user("other", "echo -n text > f");
    const page = await room.browser.open(room.server.viewerLink);
    await edit(page, "f", "typed\n");
    await expectStatus(page, "read-only");
    await expectLines(page, "text");
    expect(await page.getByRole("button", { name: "Save", exact: true }).isDisabled()).toBe(true);
  });

  it("opens from the Files tab, but not for a binary file", async () => {
    await room.user("other", "echo -n text > f", String.raw`echo -e '\xff' > binary`);
    const page = await room.join(PHONE);
    await showTab(page, "Files");
    await press(page, "f");
    await press(page, "Edit");
    await expectLines(page, "text");
    await until(async () => (await editorOf(page).boundingBox()).y >= -1, "the editor to scroll into view");
    await press(page, "binary");
    await expectTexts(page.locator(".contents pre"), [/xff/]);
    expect(await page.getByRole("button", { name: "Edit" }).count()).toBe(0);
  });

  it("lets the keyboard out, and follows the text size", async () => {
    const page = await room.join();
    await edit(page, "f");
    await page.keyboard.press("Tab");
    expect(await page.locator(".cm-line").textContent()).toBe("\t");
    await page.keyboard.press("Shift+Tab");
    await page.locator("[aria-label=Close]:focus").waitFor();
    await page.keyboard.press("Control+s");
    await expectStatus(page, "saved");
    for (const key of ["Tab", "Escape", "Tab"]) await page.keyboard.press(key);
    await page.locator(".pane :focus").waitFor();

    await pressInMenu(page, "Larger text");
    const size = () => page.locator(".cm-line").evaluate((line) => getComputedStyle(line).fontSize);
    await eventually(async () => expect(await size()).toBe("16px"));
  });

  for (
    const [device, options] of Object.entries({ "a phone": PHONE, "a dark desktop": { colorScheme: "dark" } })
  ) {
    it(`fits ${device} together with the terminal, and has no serious axe finding`, async () => {
      const [page, other] = [await room.join({ ...options, init: AXE }), await room.user("other")];
      await edit(page, "a-name-of-thirty-characters-ok", 'if true; then echo "$x" # note');
      await page.keyboard.press("Control+f");
      await page.keyboard.type("echo\n");
      await page.locator(".cm-searchMatch").waitFor();
      await expectAccessible(page, "the editor");
      const { y, height } = await pane(page).boundingBox();
      expect(y + height).toBeLessThanOrEqual(page.viewportSize().height);

      await other.out("touch a-name-of-thirty-characters-ok");
      await press(page, "Save");
      await expectQuestion(page, /created/);
      await expectAccessible(page, "the conflict");
      await answer(page, "Load theirs");
      await expectBanner(page, /other unsaved text/);
      await expectAccessible(page, "the offer");
    });
  }
});

describeInBrowser("a save that the room refuses", () => {
  const room = useRoom({ blocks: 30 });

  it("says why, and keeps the text", async () => {
    const [page, operator] = [await room.join(), await room.server.operator()];
    await operator.out("echo -n old > f");
    await edit(page, "f");
    for (
      const [size, reason] of [[140_000, /limit for a file is 136,704/], [20_000, /disk is full/]] as const
    ) {
      await page.keyboard.insertText(`${"x".repeat(999)}\n`.repeat(size / 1000));
      await press(page, "Save");
      await expectBanner(page, reason);
      await page.locator(".cm-content").press("Control+z");
      await expectLines(page, "old");
    }
    await page.keyboard.type("my ");
    await operator.out("sharing exclusive; open f r");
    await press(page, "Save");
    await expectBanner(page, /sharing is exclusive/);
    expect(await operator.out("cat f; close 3")).toBe("old0\n");
    await save(page);
    expect(await operator.out("cat f")).toBe("my old");
  });
});
