// Slips that must cost neither a thread nor a role.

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
import { Client, until } from "../support/client.ts";
import { edit, storedDrafts } from "./editor_page.ts";
import { expectTexts, press, pressInMenu, textsOf, useRoom } from "./room.ts";

const CLIPBOARD = { permissions: ["clipboard-read", "clipboard-write"] };

const titles = (page) => page.locator(".pane-title .muted");
const place = (page) => page.locator(".room, .role");

async function openFile(page) {
  await typeLine(page, "open notes w+");
  await waitForText(page, /^3\n\S+ \$$/m);
  return page;
}

describeInBrowser("a page's keys", () => {
  const room = useRoom();

  async function nextTab(page, url) {
    const next = await page.context().newPage();
    await page.close();
    await next.goto(url);
    return next;
  }

  it("let whoever made a room back in, from the list or by its address", async () => {
    const page = await room.join();
    await pressInMenu(page, "New room");
    await page.getByRole("dialog").getByRole("textbox").fill("by-button");
    await page.keyboard.press("Enter");
    await press(page, "Done");
    await typeLine(page, "room new by-command");
    await waitForText(page, "Viewer link");

    const next = await nextTab(page, room.server.url);
    await pressInMenu(next, "Your rooms");
    const open = next.getByRole("group", { name: "Room by-button" }).getByRole("link", { name: "Open" });
    const [inside] = await Promise.all([next.context().waitForEvent("page"), open.click()]);
    await expectTexts(place(inside), ["by-button", "operator"]);
    await expectTexts(place(await nextTab(next, `${room.server.url}r/by-command/`)), [
      "by-command",
      "operator",
    ]);
  });

  it("can be copied by their operator, and forgotten after a warning", async () => {
    const page = await room.operate(CLIPBOARD);
    await until(() => page.evaluate(() => JSON.stringify(localStorage).includes("operator")));
    await pressInMenu(page, "Your rooms");
    expect(await page.getByRole("dialog").innerText()).toMatch(/shared computer[^]*history/);
    await press(page, "Copy operator link");
    expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(room.server.operatorLink);
    await press(page, "Forget");
    await press(page, "Forget anyway");
    await page.reload();
    await expectTexts(page.locator(".role"), ["member"]);
    const key = room.server.operatorLink.split("=")[1];
    expect(await page.evaluate(() => JSON.stringify([localStorage, sessionStorage]))).not.toContain(key);
  });

  it("are forgotten with their drafts and commands, also by a tab that goes on, and with no other room's", async () => {
    const [link] = (await (await room.server.operator()).out("room new lab")).match(
      /(?<=Join link: +)http\S+/,
    );
    const main = await room.join();
    await edit(main, "kept", "of the main room");
    const [page, other] = [await main.context().newPage(), await main.context().newPage()];
    for (const [tab, file] of [[other, "secret-b"], [page, "secret-a"]]) {
      await tab.goto(link);
      await waitUntilConnected(tab);
      await typeLine(tab, "name secret");
      await edit(tab, file, "secret text");
    }
    await until(async () => (await storedDrafts(page)).length === 3);
    await pressInMenu(page, "Your rooms");
    await press(page.getByRole("group", { name: "Room lab" }), "Forget");
    await expectTexts(page.locator(".doubt p"), [
      /^Your unsaved text of "secret-.", "secret-." will be lost.$/,
    ]);
    await press(page, "Forget anyway");
    await press(page, "Done");
    for (const tab of [page, other]) {
      await tab.locator(".cm-content").fill("more secret text");
      await typeLine(tab, "echo secret words");
      await waitForText(tab, /^secret words/m);
      expect(await tab.evaluate(() => JSON.stringify([localStorage, sessionStorage]))).not.toContain(
        "secret",
      );
    }
    expect(await storedDrafts(page)).toEqual([expect.stringMatching(/ kept /)]);
  });

  for (const how of ["in the address bar", "as a new page"]) {
    it(`survive a lesser link and a wrong one, opened ${how}`, async () => {
      const page = await openFile(await room.operate());
      const before = await textsOf(titles(page));
      const spelled = (link, query) => how === "as a new page" ? link.replace("#", `?${query}#`) : link;
      await page.goto(spelled(room.server.viewerLink, "a"));
      await page.getByText("You are still the operator").waitFor();
      await page.goto(spelled(`${room.server.url}#key=wrong`, "b"));
      await page.getByText("nothing has changed").waitFor();
      await expectTexts(titles(page), before);
      await press(page, "New thread");
      await typeLine(pane(page, 1), "who");
      await waitForText(pane(page, 1), /operator +you/);
    });
  }

  it("add a terminal for a better link, beside one that has files open", async () => {
    const page = await openFile(await room.join());
    await page.goto(room.server.operatorLink);
    await waitUntilConnected(page, 1);
    await expectTexts(page.locator(".role"), ["operator"]);
    await typeLine(page, "fsize 3");
    await waitForText(page, /fsize 3\n0\n/);
  });

  it("keep the page an operator's after Fork and closing the parent", async () => {
    const page = await room.operate();
    await press(page, "Fork");
    await waitUntilConnected(page, 1);
    await pane(page).getByRole("button", { name: /^Close/ }).click();
    await typeLine(page, "format 8");
    await waitForText(page, /format 8\n0\n/);
    await expectTexts(page.locator(".role"), ["operator"]);
  });

  it("explain that a fork link gives no new thread", async () => {
    const [link] = (await (await room.server.operator()).out("room new lab")).match(/http\S+/);
    const page = await room.browser.open((await (await Client.connect(link)).out("fork")).trim());
    await press(page, "New thread");
    await expectTexts(page.locator(".message.failure"), [/fork link/]);
  });

  it("reach the page's other terminals after a renewal", async () => {
    const page = await room.operate();
    await press(page, "New thread");
    await waitUntilConnected(page, 1);
    await typeLine(page, "room renew");
    await waitForText(page, "Viewer link");
    await waitForText(pane(page, 1), "Press Enter");
    await typeLine(pane(page, 1), "who");
    await waitForText(pane(page, 1), /operator +you/);
  });

  it("say that a room is deleted, and take the line that the server prints", async () => {
    const operator = await room.server.operator();
    const [link] = (await operator.out("room new gone")).match(/http\S+/);
    const page = await room.browser.open(link);
    await operator.out("room delete gone -y");
    await waitForText(page, "Press Enter");
    await typeLine(page, "");
    await expectTexts(page.locator(".reason"), [/no room "gone"/i]);
    await expectTexts(page.locator(".known-rooms .tag"), ["deleted"]);
    await page.getByLabel("Paste the link").fill(
      (await operator.out("room new lab")).match(/Join link: .*/)[0],
    );
    await press(page, "Enter");
    await expectTexts(place(page), ["lab", "member"]);
  });
});

describeInBrowser("a page that is left", () => {
  const room = useRoom({ limits: { leftMs: 1000 } }, { keepsPages: true });
  const threads = () => room.server.rooms.loaded()[0].kernel.threads.all();

  it("gives its thread up although the browser keeps the page, and gets a new one at Back", async () => {
    const page = await openFile(await room.join());
    await page.evaluate(() => globalThis.isSamePage = true);
    await page.goto(`${room.server.url}healthz`);
    await until(() => threads().length === 0);
    await page.evaluate(() => history.back());
    await eventually(async () => expect(await page.evaluate(() => globalThis.isSamePage)).toBe(true));
    await until(() => threads().length === 1);
  });

  it("keeps its thread through a reload that is slower than a goodbye", async () => {
    const page = await openFile(await room.join());
    const [thread] = threads();
    const script = Promise.withResolvers<void>();
    await page.route("**/main-*.js", (route) => script.promise.then(() => route.continue()));
    await page.reload({ waitUntil: "commit" });
    await until(() => thread.away);
    // One who leaves later, and for good, shows that the time for a goodbye is up.
    await (await room.server.connect()).close(1001);
    await until(() => !threads().some((other) => other !== thread));
    script.resolve();
    await waitForText(page, /back\s+in\s+thread/);

    await page.goto("about:blank");
    await until(() => thread.terminated);
  });

  it("gives the keyboard back to the terminal that had it", async () => {
    const page = await room.join();
    for (const index of [1, 2]) {
      await press(page, "New thread");
      await waitUntilConnected(page, index);
    }
    await typeLine(pane(page, 1), "");
    await page.reload();
    await waitUntilConnected(page, 2);
    await page.keyboard.type("echo middle\n");
    await waitForText(pane(page, 1), /^middle$/m);
  });

  const WORK = {
    "a file open": openFile,
    "a half-typed line": (page) => page.keyboard.type("write 3 so far"),
  };
  for (const [work, begin] of Object.entries(WORK)) {
    it(`asks first if it has ${work}`, async () => {
      const page = await room.join();
      await begin(page);
      const [question] = await Promise.all([
        page.waitForEvent("dialog"),
        page.close({ runBeforeUnload: true }),
      ]);
      expect(question.type()).toBe("beforeunload");
      await question.dismiss();
      // Chromium may crash if the page is closed for good while it still takes the first close back.
      await page.evaluate(() => new Promise(requestAnimationFrame));
      expect(page.isClosed()).toBe(false);
    });
  }

  it("asks nothing once its files are closed", async () => {
    const page = await openFile(await room.join());
    await typeLine(page, "close 3");
    await waitForText(page, /^0\n\S+ \$$/m);
    const questions = [];
    page.on("dialog", (question) => questions.push(question.accept()));
    await Promise.all([page.waitForEvent("close"), page.close({ runBeforeUnload: true })]);
    expect(questions).toEqual([]);
  });
});
