// A browser has one answer. If that goes into a silent socket it is counted later, or its student is told.

import { it } from "#bdd";
import { expect } from "#expect";
import { describeInBrowser, typeLine, waitForText, waitUntilConnected } from "../support/browser.ts";
import { expectTexts, press, useRoom } from "./room.ts";

/** Runs in the page: after `silence()` the socket swallows what is sent, and `giveUp()` closes it. */
function withSilence() {
  const { send } = WebSocket.prototype;
  let [latest, silent] = [undefined, undefined];
  WebSocket.prototype.send = function (data) {
    latest = this as WebSocket;
    if (this !== silent) send.call(this, data);
  };
  globalThis.silence = () => void (silent = latest);
  globalThis.giveUp = () => silent.close(4999);
}

const expectNote = (page, note) => expectTexts(page.locator(".question p.muted"), [note]);

async function answer(page, text) {
  await page.getByLabel("Your answer").fill(text);
  await press(page, "Answer");
}

async function anotherTab(page, link) {
  const tab = await page.context().newPage();
  await tab.goto(link);
  await waitUntilConnected(tab);
  return tab;
}

describeInBrowser("a browser with several tabs", () => {
  const room = useRoom();

  const browsers = {
    "without cookies": {},
    "without storage": { init: () => Storage.prototype.setItem = () => JSON.parse("blocked") },
  };
  for (const [kind, options] of Object.entries(browsers)) {
    it(`has one answer ${kind}, which each tab shows`, async () => {
      const [first, lecturer] = [await room.join(options), await room.server.operator()];
      if (kind === "without cookies") await first.context().clearCookies();
      const second = await anotherTab(first, room.server.joinLink);
      await lecturer.out("ask echo yes");
      await answer(first, "no");
      await expectNote(second, /^Your answer is no\./);
      await answer(second, "yes");
      await expectNote(first, /^Your answer is yes\./);
      expect(await lecturer.out("reveal")).toContain("1 of 1 answer was right");
    });
  }
});

describeInBrowser("an answer on a silent socket", () => {
  const room = useRoom();

  async function answerIntoSilence() {
    const [student, lecturer] = [await room.join({ init: withSilence }), await room.server.operator()];
    await lecturer.out("ask echo yes");
    await answer(student, "no");
    await expectNote(student, /^Your answer is no\./);
    await student.evaluate("silence()");
    await answer(student, "yes");
    await expectNote(student, "Sending yes. It is not counted yet.");
    return { student, lecturer };
  }

  const returns = {
    "the connection is back": (page) => page.evaluate("giveUp()"),
    "a reload": (page) => page.reload(),
  };
  for (const [when, comeBack] of Object.entries(returns)) {
    it(`is counted after ${when}`, async () => {
      const { student, lecturer } = await answerIntoSilence();
      await comeBack(student);
      await expectNote(student, /^Your answer is yes\./);
      expect(await lecturer.out("reveal")).toContain("1 of 1 answer was right");
    });
  }

  for (
    const [line, fate] of [["reveal", "was not counted"], ["ask echo next", "may not have been counted"]]
  ) {
    it(`is owned up to after ${line}`, async () => {
      const { student, lecturer } = await answerIntoSilence();
      await lecturer.out(line);
      await expectTexts(student.locator(".message"), [new RegExp(`^Your answer "yes" ${fate}`)]);
    });
  }

  const ways = { "on the card": answer, "as a command": (page, text) => typeLine(page, `answer ${text}`) };
  for (const [way, give] of Object.entries(ways)) {
    it(`gives way to a later one that another tab gave ${way}`, async () => {
      const { student, lecturer } = await answerIntoSilence();
      await give(await anotherTab(student, room.server.joinLink), "later");
      await expectNote(student, /^Your answer is later\./);
      expect(await lecturer.out("reveal")).toContain("0 of 1 answer was right");
    });
  }

  it("is confirmed if it has a link, which the server leaves out", async () => {
    const [student, lecturer] = [await room.join(), await room.server.operator()];
    await lecturer.out("ask echo yes");
    await answer(student, "see http://a/#key=abc");
    await expectNote(student, /^Your answer is see \[link\]\./);
  });

  it("is counted if it was typed as a command, and asked for again if a command was waiting for it", async () => {
    const [student, lecturer] = [await room.join({ init: withSilence }), await room.server.operator()];
    await lecturer.out("ask echo yes");
    await student.evaluate("silence()");
    await typeLine(student, "answer maybe; quiz");
    await student.evaluate("giveUp()");
    await waitForText(student, /Your answer:$/);
    await expectNote(student, /^Your answer is maybe\./);
    await student.evaluate("silence()");
    await typeLine(student, "7");
    await student.evaluate("giveUp()");
    await waitForText(student, /may have been lost[^]*Your answer:$/);
  });
});
