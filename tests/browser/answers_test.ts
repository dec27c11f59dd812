// An answer that goes into a silent socket is counted later, or its student is told.

import { it } from "#bdd";
import { expect } from "#expect";
import { describeInBrowser, typeLine, waitForText } from "../support/browser.ts";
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

describeInBrowser("an answer on a silent socket", () => {
  const room = useRoom();
  const expectNote = (page, note) => expectTexts(page.locator(".question p.muted"), [note]);

  async function answer(page, text) {
    await page.getByLabel("Your answer").fill(text);
    await press(page, "Answer");
  }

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
