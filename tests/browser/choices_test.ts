// The card of a question in words, and of one about a program: live, and in a lesson.

import { it } from "#bdd";
import { describeInBrowser, typeLine } from "../support/browser.ts";
import { AXE, drop, expectAccessible, expectTexts, press, useRoom } from "./room.ts";

const PHONE = { viewport: { width: 390, height: 660 }, isMobile: true, hasTouch: true, init: AXE };
const ASK = "ask --choices 'What is shared?' 'the inode' 'the entry'";
const LESSON = `a$ true\na$ ${ASK}\nThink.\na$ reveal\na$ reveal b\na$ ls\n`;

const expectBars = (page, ...bars) => expectTexts(page.locator(".bars li:visible"), bars);

describeInBrowser("a question's card", () => {
  const room = useRoom();

  async function lecture(line) {
    const [phone, lecturer] = [await room.join(PHONE), await room.operate({ init: AXE })];
    await typeLine(lecturer, line);
    return { lecturer, phone };
  }

  async function playToQuestion(page) {
    await drop(page, "q.lesson", { bytes: new TextEncoder().encode(LESSON) });
    for (let i = 0; i < 2; i++) await press(page, "Next");
  }

  async function choose(page) {
    await press(page, "b) the entry");
    await page.getByText("Your answer is b.").waitFor();
  }

  async function expectChartThenMark(page, { showChart, markRight }) {
    await showChart();
    await expectBars(page, /^a\) the inode( 0)?$/, /^b\) the entry( 1)?$/);
    await page.getByText("You said b.").waitFor();
    await markRight();
    await expectBars(page, /^a\) the inode( 0)?$/, /^b\) the entry right( 1)?$/);
    await page.getByText("You said b, which is right.").waitFor();
  }

  it("has choices, of which the lecturer marks one after the chart", async () => {
    const { lecturer, phone } = await lecture(ASK);
    await choose(phone);
    await expectAccessible(phone, "choices");
    await expectChartThenMark(phone, {
      showChart: () => press(lecturer, "Reveal"),
      markRight: () => press(lecturer, "b"),
    });
  });

  it("does the same in a lesson that is played alone, on a small phone", async () => {
    const page = await room.join(PHONE);
    await playToQuestion(page);
    await choose(page);
    const next = () => press(page, "Next");
    await expectChartThenMark(page, { showChart: next, markRight: next });
  });

  it("does the same in a lesson that is presented", async () => {
    const { lecturer, phone } = await lecture("present");
    await phone.locator(".presenter").waitFor();
    await playToQuestion(lecturer);
    await choose(phone);
    const next = () => press(lecturer, "Next");
    await expectChartThenMark(phone, { showChart: next, markRight: next });
    await next();
    await expectTexts(phone.locator(".question"), []);
  });

  it("shows the program, and comes back after a student has closed it", async () => {
    const { phone } = await lecture("echo 'echo one' > myq; ask sh myq");
    await press(phone, "Close the question");
    await expectTexts(phone.locator(".program"), []);
    await press(phone, "Show the question");
    await expectTexts(phone.locator(".program"), ["echo one"]);
    await expectAccessible(phone, "a program");
  });
});
