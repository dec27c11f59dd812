import { it } from "#bdd";
import { expect } from "#expect";
import {
  describeInBrowser,
  eventually,
  firstLoad,
  pane,
  typeLine,
  waitForText,
  waitUntilConnected,
} from "../support/browser.ts";
import { drop, expectTexts, press, pressInMenu, showTab, textsOf, useRoom } from "./room.ts";

const keyOf = (link) => new URL(link).hash.replace("#key=", "");
const titles = (page) => page.locator(".pane-title .muted");

describeInBrowser("the page", () => {
  const room = useRoom();

  it("lets two browsers share a file that outlasts a restart", async () => {
    const [writer, reader] = [await room.join(), await room.join()];
    await typeLine(writer, "name writer");
    await typeLine(writer, "open notes w+");
    await typeLine(writer, "write 3 hello");
    await waitForText(writer, /^5\b/m);
    await waitForText(reader, /writer.*notes/);
    await typeLine(reader, "open notes r");
    await typeLine(reader, "read 3 5");
    await waitForText(reader, /^hello/m);
    await typeLine(reader, "clear; delete notes");
    await waitForText(reader, /^-1\n[^]*writer/m);

    await room.server.restart();
    await waitForText(reader, "The old thread is gone");
    await typeLine(reader, "clear; cat notes");
    await waitForText(reader, /^hello/m);
    await typeLine(reader, "l Test5");
    await waitForText(reader, "19 of 19 passed");
  });

  it("has its errors and breaches of the policy noticed by these tests", async () => {
    const page = await room.join();
    await page.evaluate(() => {
      setTimeout(() => globalThis.nothing.planted);
      document.head.append(
        Object.assign(document.createElement("style"), { textContent: "* { color: red }" }),
      );
    });
    const { problems } = room.browser;
    await eventually(() =>
      expect(problems.toSorted().join()).toMatch(/^(?=[^]*planted)(?=[^]*Content Security Policy)/)
    );
    problems.length = 0;
  });

  it("takes the key out of the address bar, shows it nowhere, and keeps it for a reload", async () => {
    const page = await room.operate();
    expect(page.url()).not.toContain("#");
    expect(await page.content()).not.toContain(keyOf(room.server.operatorLink));
    await page.reload();
    await expectTexts(page.locator(".role"), ["operator"]);
  });

  it("takes a key that is pasted into the address bar later", async () => {
    const page = await room.join();
    await expectTexts(page.locator(".role"), ["member"]);
    await page.goto(room.server.operatorLink);
    await expectTexts(page.locator(".role"), ["operator"]);
    expect(page.url()).not.toContain("#");
  });

  it("says why it was refused, and takes a link there", async () => {
    const page = await room.browser.newPage();
    await page.goto(new URL("#key=wrong", room.server.url).href);
    await expectTexts(page.getByRole("alert"), [/key/]);
    await page.getByLabel("Paste the link").fill(room.server.operatorLink);
    await press(page, "Enter");
    await expectTexts(page.locator(".role"), ["operator"]);
  });

  it("keeps every thread across a reload, and leaves no token for a duplicated tab", async () => {
    const page = await room.join();
    await typeLine(page, "open notes w+");
    await waitForText(page, /^3\b/m);
    await press(page, "Fork");
    await waitUntilConnected(page, 1);
    const before = await textsOf(titles(page));
    await page.reload();
    await waitUntilConnected(page, 1);
    await expectTexts(titles(page), before);
    await expectTexts(page.locator(".entry .count"), ["count 2"]);
    expect(await page.evaluate(() => Object.keys(sessionStorage).join())).not.toContain("threads");
  });

  it("gets its thread back after a visit to another page", async () => {
    const page = await room.join();
    const before = await textsOf(titles(page));
    await page.goto(`${room.server.url}healthz`);
    await page.goto(room.server.url);
    await waitUntilConnected(page);
    await expectTexts(titles(page), before);
  });

  it("ends a thread whose terminal is closed", async () => {
    const page = await room.join();
    await press(page, "New thread");
    await waitUntilConnected(page, 1);
    await typeLine(pane(page, 1), "open notes w");
    await expectTexts(page.locator(".entry .mode"), ["w"]);
    await expectTexts(page.locator(".presence"), [/2 here$/]);
    await pane(page, 1).getByRole("button", { name: /^Close/ }).click();
    await expectTexts(page.locator(".entry"), []);
    await expectTexts(page.locator(".presence"), [/1 here$/]);
  });

  it("remembers a chosen name, the text size and the theme", async () => {
    const page = await room.join();
    await typeLine(page, "name lecturer");
    await expectTexts(page.locator(".pane-title b"), ["lecturer"]);
    await pressInMenu(page, "Larger text");
    await pressInMenu(page, "Dark theme");
    const next = await page.context().newPage();
    await next.goto(room.server.joinLink);
    await expectTexts(next.locator(".pane-title b"), [/^lecturer/]);
    const style = await next.evaluate(() => document.documentElement.style.cssText);
    expect(style).toBe("color-scheme: dark; font-size: 16px;");
  });

  it("has one menu, which the keyboard opens, walks and closes", async () => {
    const page = await room.join();
    const names = () =>
      page.locator(".top button:visible").evaluateAll((all) => all.flatMap((each) => each.ariaLabel ?? []));
    expect(await names()).toEqual(["New thread", "Fork", "Inspector", "Menu"]);
    await page.getByRole("button", { name: "Menu" }).press("Enter");
    const items = [
      "Copy join link",
      "Invite with a QR code",
      "New room",
      "Your rooms",
      "Smaller text",
      "Larger text",
    ];
    for (const item of items) {
      await page.keyboard.press("Tab");
      expect(await page.locator(":focus").getAttribute("aria-label")).toBe(item);
    }
    for (let i = 0; i < 2; i++) await page.keyboard.press("Enter");
    await expectTexts(page.locator("#menu [role=status]"), ["Text size: 18 px"]);
    await page.keyboard.press("Escape");
    expect(await names()).toHaveLength(4);
    expect(await page.locator(":focus").getAttribute("aria-label")).toBe("Menu");
  });

  it("works where storage is blocked", async () => {
    const page = await room.operate({
      init: () => {
        for (const name of ["localStorage", "sessionStorage"]) {
          Object.defineProperty(globalThis, name, {
            get() {
              throw new DOMException("blocked", "SecurityError");
            },
          });
        }
      },
    });
    await expect(page.evaluate(() => sessionStorage)).rejects.toThrow("blocked");
    await press(page, "New thread");
    await waitUntilConnected(page, 1);
    await page.locator(".presence").click();
    await expectTexts(page.locator(".people li"), [/you operator$/, /you operator$/]);
  });

  it("copies the join link without the clipboard API", async () => {
    const page = await room.operate({ init: () => Reflect.deleteProperty(Navigator.prototype, "clipboard") });
    await pressInMenu(page, "Copy join link");
    await expectTexts(page.locator(".message"), ["Copied the join link."]);
    await page.getByRole("searchbox").press("ControlOrMeta+V");
    expect(await page.getByRole("searchbox").inputValue()).toBe(room.server.joinLink);
  });

  it("makes a room, and shows its keys only when asked", async () => {
    const page = await room.join();
    await pressInMenu(page, "New room");
    await page.getByRole("dialog").getByRole("textbox").fill("team-4");
    await page.keyboard.press("Enter");
    const link = page.getByRole("group", { name: "Operator link" });
    await link.waitFor();
    expect(await page.locator("body").innerText()).not.toContain("#key=");
    await press(link, "Show");
    const url = await link.locator("code").innerText();

    const inside = await room.browser.open(url.replace("/#", "#"));
    await expectTexts(inside.locator(".room, .role"), ["team-4", "operator"]);
    await press(inside, "Menu");
    expect(await inside.getByRole("button", { name: "New room" }).count()).toBe(0);

    await press(page, "Done");
    await pressInMenu(page, "New room");
    await page.getByRole("dialog").getByRole("textbox").fill("team-4");
    await press(page, "Make the room");
    await expectTexts(page.locator(".message.failure"), [/team-4/]);
  });

  it("shows markup in names and contents as text", async () => {
    const markup = "<img src=x onerror=f()>";
    await room.user(markup, `open '${markup}' w+`, `write 3 '${markup}\\x1b[2J'`);
    const page = await room.join();
    await expectTexts(page.locator(".inode-title b"), [markup]);
    expect(await textsOf(page.locator(".thread-title b"))).toContain(markup);
    expect(await page.locator("img").count()).toBe(1);
    await showTab(page, "Files");
    await press(page, markup);
    await expectTexts(page.locator(".contents pre"), [`${markup}\\x1b[2J`]);
    expect(await page.locator("img").count()).toBe(1);
  });

  it("loads less than 250 KB at first, all from its own server", async () => {
    const { bytes, urls } = await firstLoad(room.browser, room.server.joinLink);
    expect([...new Set(urls.map(({ origin }) => origin))]).toEqual([new URL(room.server.url).origin]);
    expect(bytes).toBeGreaterThan(50_000);
    expect(bytes).toBeLessThan(250_000);
  });

  it("puts three terminals side by side on a projector, and gives each six rows if large text stacks them", async () => {
    const page = await room.join({ viewport: { width: 1280, height: 720 } });
    for (const index of [1, 2]) {
      await press(page, "New thread");
      await waitUntilConnected(page, index);
    }
    const tops = () =>
      page.locator(".pane").evaluateAll((all) => new Set(all.map((each) => each.offsetTop)).size);
    expect(await tops()).toBe(1);
    const { height } = await pane(page).boundingBox();
    await page.getByRole("separator").press("ArrowDown");
    await eventually(async () => expect((await pane(page).boundingBox()).height).toBeGreaterThan(height));

    await press(page, "Menu");
    for (let i = 0; i < 3; i++) await press(page, "Larger text");
    await page.getByTitle("Larger text (now 21 px)").waitFor();
    expect(await tops()).toBe(3);
    await eventually(async () => expect(await pane(page).locator(".xterm-rows > div").count()).toBe(6));
  });

  it("does not narrow a terminal for a second one, which would break its lines", async () => {
    const page = await room.join({ viewport: { width: 1920, height: 970 } });
    const { width } = await pane(page).boundingBox();
    await press(page, "Fork");
    await waitUntilConnected(page, 1);
    expect((await pane(page).boundingBox()).width).toBeGreaterThanOrEqual(width);
  });

  it("closes the terminal of a thread that exits, unless it is the last", async () => {
    const page = await room.join();
    const before = await textsOf(titles(page));
    await press(page, "Fork");
    await waitUntilConnected(page, 1);
    await typeLine(pane(page, 1), "exit");
    await expectTexts(titles(page), before);
    await typeLine(page, "exit");
    await waitForText(page, "Press Enter to start a new thread.");
  });

  it("suggests to a viewer only what a viewer can do, and no keys on a phone", async () => {
    const page = await room.browser.open(room.server.viewerLink);
    expect(await waitForText(page, "Esc, then Tab")).toContain("Then ls or help.");
    await expectTexts(page.locator(".empty code"), ["ls", "open NAME r"]);
    await page.evaluate(() => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([], "notes"));
      dispatchEvent(new DragEvent("dragenter", { dataTransfer }));
    });
    await expectTexts(page.locator(".drop-zone b"), ["Drop a DISK image"]);
    const phone = await room.join({ viewport: { width: 390, height: 844 }, hasTouch: true });
    expect(await waitForText(phone, /tour[^]*\$/)).not.toContain("Esc");
  });

  it("lets a failure's message expire", async () => {
    const page = await room.join();
    await page.clock.install();
    await drop(page, "film.mp4", { size: 136_705 });
    await expectTexts(page.locator(".message.failure"), [/limit/]);
    await page.clock.fastForward(15_000);
    await expectTexts(page.locator(".message"), []);
  });
});

describeInBrowser("a page in the browser's cache", () => {
  const room = useRoom({}, { keepsPages: true });

  it("gets its thread back at Back", async () => {
    const page = await room.join();
    const [thread] = room.server.rooms.loaded()[0].kernel.threads.all();
    await page.goto(`${room.server.url}healthz`);
    await eventually(() => expect(thread.away).toBeTruthy());
    await page.evaluate(() => history.back()); // `goBack` waits for a load, and there is none
    await eventually(() => expect(thread.away).toBeFalsy());
    expect(room.server.rooms.loaded()[0].kernel.threads.all()).toHaveLength(1);
  });
});
