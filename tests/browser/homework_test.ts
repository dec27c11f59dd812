import { it } from "#bdd";
import { expect } from "#expect";
import { Buffer } from "node:buffer";
import { readRecording } from "../../core/timeline/recording.ts";
import { describeInBrowser, typeLine, waitForText } from "../support/browser.ts";
import { Client } from "../support/client.ts";
import { CANVAS, course, LESSON, linkIn, rowsOf, runWithFile } from "../support/homework.ts";
import { AXE, downloadOf, drop, expectAccessible, expectTexts, press, useRoom } from "./room.ts";

const PHONE = { viewport: { width: 390, height: 760 }, isMobile: true, hasTouch: true, init: AXE };
const MARKUP = "<img src=x onerror=alert(1)>";

const bytesOf = (text) => new TextEncoder().encode(text);
const textOf = (bytes) => new TextDecoder().decode(bytes);
const expectHeading = (page, heading) => expectTexts(page.locator(".sheet > h2"), [heading]);

async function answer(page, given) {
  await page.getByLabel("Your answer").fill(given);
  await press(page, "Answer");
}

describeInBrowser("homework in the page", () => {
  const room = useRoom();
  async function visit(link, options?) {
    const page = await room.browser.newPage({ ...PHONE, ...options });
    await page.goto(link);
    return page;
  }

  it("goes from an instructor's two files, over a phone, to the gradebook's sheet", async () => {
    const page = await room.operate({ init: AXE, timezoneId: "America/Los_Angeles" });
    const [chooser] = await Promise.all([
      page.waitForEvent("filechooser"),
      typeLine(page, "lab assign week5 --lesson"),
    ]);
    await chooser.setFiles({ name: "w.lesson", mimeType: "text/plain", buffer: Buffer.from(LESSON) });
    await waitForText(page, /has\s+3\s+questions/);
    await drop(page, "grades.csv", { bytes: bytesOf(CANVAS.replace("Núñez", MARKUP)) });
    await press(page, "Use as the roster");
    await waitForText(page, "3 students");
    await typeLine(page, "lab due week5 2099-01-15T23:59");
    await waitForText(page, "America/Los_Angeles");
    const links = await downloadOf(page, () => typeLine(page, "lab links week5"));
    expect(await (await room.user("curious")).out("ls")).toBe("");

    const phone = await visit(rowsOf(textOf(links.bytes))[1].Link, { timezoneId: "Europe/Berlin" });
    await expectTexts(phone.locator("time"), ["Fri, Jan 16, 2099, 8:59 AM GMT+1"]);
    expect(await phone.locator("body").innerText()).not.toMatch(/Fork|curious|rld\b(?<!world)/);
    await expectAccessible(phone, "a question");
    await answer(phone, "hel");
    await expectTexts(phone.locator(".entry .seek b"), ["8"]);
    await expectAccessible(phone, "a verdict");
    await room.server.restart();
    await phone.reload();
    await expectHeading(phone, "Question 2 of 3");
    await press(phone, "b) In the entry");
    await press(phone, "Answer");
    await press(phone, "Next question");
    await answer(phone, "Error");
    await press(phone, "See your mark");
    await phone.getByText("Your mark is 2 of 3").waitFor();
    await press(phone, "Question 1: wrong");
    await phone.getByText("The child moved the pointer to 8.").waitFor();

    const again = await room.operate({ init: AXE });
    await typeLine(again, "lab report week5");
    await press(again, `${MARKUP}, Bo`);
    await expectTexts(again.locator(".answers li"), [
      /^✗ 1\. read 3 3 hel \w+, \w+ \d+, 20/,
      /^✓ 2/,
      /^✓ 3/,
    ]);
    await expectAccessible(again, "a report");
    const { name, bytes } = await downloadOf(again, () => press(again, "Download for the gradebook"));
    expect([name, rowsOf(textOf(bytes)).map(({ week5 }) => week5)]).toEqual(["week5-gradebook.csv", [
      "3",
      "0",
      "2",
      "0",
    ]]);
    await press(again, "Save recording");
    const saved = textOf((await downloadOf(again, () => press(again, "Save"))).bytes);
    const { transcript } = await readRecording(saved.match(/hidden>([\w+/=]+)</)[1]);
    expect(transcript.map(({ text }) => text).join("")).toMatch(
      /\$ lab report week5\n\(private, and so left out\)\n$/,
    );
  });

  it("asks for a name once, in a room of its own, and remembers the link", async () => {
    const operator = await Client.connect(linkIn(await (await room.user("ada")).out("room new course")));
    const link = linkIn(await runWithFile(operator, "lab assign week5 --lesson", LESSON));
    const phone = await visit(link);
    const start = async (name) => {
      await phone.getByLabel("Your name").fill(name);
      await press(phone, "Start");
    };
    await start("Pat O’Brien");
    await answer(phone, "rld");
    await phone.getByText("It is saved.").waitFor();
    await phone.reload();
    await expectHeading(phone, "Question 2 of 3");
    await press(phone, "I am someone else");
    await press(phone, "Forget it");
    await start("pat o'brien");
    await expectTexts(phone.getByRole("alert"), [/has started already/]);
  });

  it("tells of the deadline before the answer, and keeps what was typed when the server is away", async () => {
    const { operator, linked } = await course(room.server, { roster: "Ada King" });
    await operator.out(`lab due week5 ${new Date(Date.now() + 3600_000).toISOString()}`);
    const phone = await visit((await linked())[0].link);
    await phone.getByText("It is due").waitFor();
    expect(await phone.getByText("The deadline has passed").count()).toBe(0);
    await phone.evaluate(() => void (Date.now = ((now) => () => now() + 3600_000)(Date.now)));
    await phone.getByText("The deadline has passed. You can still answer, but it is not counted.").waitFor();

    await operator.out("lab due week5 2001-01-01");
    await room.server.restart(async () => {
      await answer(phone, "rld");
      await expectTexts(phone.getByRole("alert"), [/^The server did not answer/]);
    });
    await press(phone, "Answer");
    await expectTexts(phone.locator(".given"), [
      "You answered rld. It came after the deadline, and is not counted.",
    ]);
  });
});
