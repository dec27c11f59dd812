import { it } from "#bdd";
import { expect } from "#expect";
import { describeInBrowser, typeLine, waitForText } from "../support/browser.ts";
import { useRoom } from "./room.ts";

/** Runs in the page: the socket is lost just after it has sent a frame with the word `dropping`. */
function dropOnce() {
  const { send } = WebSocket.prototype;
  WebSocket.prototype.send = function (data: string) {
    send.call(this, data);
    if (!data.includes("dropping")) return;
    WebSocket.prototype.send = send;
    this.close(4999);
  };
}

async function tidOf(page) {
  return (await waitForText(page, /@\d+ \$$/)).match(/@(\d+) \$$/)[1];
}

describeInBrowser("a page's connection", () => {
  const room = useRoom();

  async function joinAndWrite(options?) {
    const page = await room.join(options);
    await typeLine(page, "open notes w+; write 3 hello");
    await waitForText(page, /^5$/m);
    return page;
  }

  it("gets its thread and the missed reply back after a drop, and runs nothing twice", async () => {
    const page = await joinAndWrite({ init: dropOnce });
    await typeLine(page, "write 3 dropping");
    await typeLine(page, "seek 3 0 cur");
    const screen = await waitForText(page, /seek 3 0 cur\n13\n/);
    expect(screen.match(/^8$/gm)).toHaveLength(1);
  });

  it("says that it has a new thread after a restart, and does not repeat the command", async () => {
    const page = await joinAndWrite();
    await typeLine(page, "echo ! >> notes; echo waiting; sleep 1000");
    await waitForText(page, /^waiting$/m);
    await room.server.restart();
    await waitForText(page, "You have a new thread");
    await typeLine(page, "cat notes; fsize 3");
    await waitForText(page, /\nhello!\n-1\n/);
  });

  it("keeps its thread across a reload, and ends the old page's command", async () => {
    const page = await joinAndWrite();
    const tid = await tidOf(page);
    await typeLine(page, "tail -f notes");
    await waitForText(page, /^hello$/m);
    await page.reload();
    expect(await tidOf(page)).toBe(tid);
    await typeLine(page, "seek 3 0 cur");
    await waitForText(page, /^5$/m);
  });

  it("leaves its thread alone when the tab is duplicated", async () => {
    const page = await joinAndWrite();
    // A window that a page opens gets a copy of its session storage, as a duplicated tab does.
    const [copy] = await Promise.all([page.waitForEvent("popup"), page.evaluate("void open(location.href)")]);
    expect(await tidOf(copy)).not.toBe(await tidOf(page));
    await typeLine(page, "fsize 3");
    await waitForText(page, /fsize 3\n5\n/);
  });

  it("starts a new thread at Enter after exit", async () => {
    const page = await joinAndWrite();
    await typeLine(page, "exit");
    await waitForText(page, "Press Enter");
    await typeLine(page, "");
    await waitForText(page, "You have a new thread");
    await typeLine(page, "delete notes");
    await waitForText(page, /delete notes\n0\n/);
  });
});
