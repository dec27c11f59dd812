import { it } from "#bdd";
import { expect } from "#expect";
import { unpackTimeline } from "../../core/timeline/timeline.ts";
import { describeInBrowser, eventually, typeLine } from "../support/browser.ts";
import { AXE, downloadOf, drop, expectAccessible, expectTexts, press, showTab, useRoom } from "./room.ts";

const NOTE = "Covered until the answer is revealed.";
const LESSON = "a$ open f w+; write 3 hello world; seek 3 1; read 3 2\na$ ask seek 3 0 cur\na$ reveal\n";

const text = (bytes) => new TextDecoder().decode(bytes);
const expectPointers = (page, ...pointers) => expectTexts(page.locator(".entry .seek b"), pointers);

/** The text of the page's terminals that has a colour. */
function legibleIn(page) {
  return page.locator(".xterm-rows span, .screen > span").evaluateAll((spans) =>
    spans.filter((span) => getComputedStyle(span).color !== "rgba(0, 0, 0, 0)")
      .map((span) => span.textContent.replaceAll("\u00a0", " ")).join("")
  );
}

/** Where the cards of Open files are. */
function placesIn(page) {
  return page.locator(".open-files .card").evaluateAll((cards) =>
    cards.map((card) => JSON.stringify(card.getBoundingClientRect()))
  );
}

describeInBrowser("an open question", () => {
  const room = useRoom();

  it("covers numbers and contents in every tab, in the past and in figures, until the reveal", async () => {
    const page = await room.operate({ init: AXE });
    await typeLine(page, "touch unopened; pipe; echo piped >&4; open notes w+; yes | head -c 777 >&5");
    await typeLine(page, "open short w+; write 6 hello; ask seek 5 0 cur");
    await expectPointers(page, "?", "?");
    await expectTexts(page.locator(".inode .length"), ["? bytes unread", "? bytes", "? bytes"]);
    await expectAccessible(page, "a cover");
    const places = await placesIn(page);

    // The markup has the tooltips, the labels and the needles too.
    const telling = /\b777\b|\d bytes|piped|unopened|<i>h<|needle|NaN/;
    for (const button of ["Back", "Live"]) {
      await press(page, button);
      await page.locator(".moment").waitFor({ state: button === "Back" ? "visible" : "detached" });
      for (const tab of ["Disk", "Files", "Activity", "Open files"]) {
        await showTab(page, tab);
        await expectTexts(page.getByText(NOTE), [NOTE]);
        const markup = await page.locator(".inspector").innerHTML();
        expect(markup.replace(/ d="[^"]*"/g, "")).not.toMatch(telling);
      }
    }

    await press(page, "Save figure");
    const figure = text((await downloadOf(page, () => press(page, "SVG"))).bytes);
    expect(figure).toContain("seek ?");
    expect(figure).not.toMatch(/(seek|at|count) \d|\d bytes|piped|>h<|NaN/);
    await press(page, "Save figure");
    await page.getByLabel("Disk map").check();
    await press(page, "SVG");
    await page.getByText("The map is covered").waitFor();

    await press(page, "Reveal");
    await expectPointers(page, "777", "5");
    expect(await placesIn(page)).toEqual(places);
  });

  it("covers remarks and changes in own and presented terminals, until it is ended", async () => {
    const [lecturer, student] = [await room.operate(), await room.join()];
    await typeLine(lecturer, "present; open notes w+");
    await expectPointers(student, "0");
    const own = student.locator(".pane[data-connected]");
    await typeLine(own, "open notes r");
    await expectPointers(student, "0", "0");
    await typeLine(lecturer, "write 3 hello world");
    // xterm brings a screen reader's rows up to date only about once a second.
    await own.getByRole("listitem").filter({ hasText: "wrote to" }).waitFor({ state: "attached" });

    await typeLine(lecturer, "ask --choices 'How long is it?' short long");
    for (const page of [lecturer, student]) {
      await expectPointers(page, "?", "?");
      expect(await legibleIn(page)).toContain("write 3 hello world");
      expect(await legibleIn(page)).not.toMatch(/seek pointer|wrote to/);
    }
    expect(await student.locator(".presented").ariaSnapshot()).not.toContain("seek pointer");
    expect(await own.ariaSnapshot()).toContain("open notes r");
    expect(await own.ariaSnapshot()).not.toContain("wrote to");

    await typeLine(lecturer, "ask --end");
    await eventually(async () => expect(await legibleIn(student)).toMatch(/at 11 of 11.*wrote to/s));
    expect(await legibleIn(lecturer)).toContain("at 11 of 11");
    await eventually(async () => expect(await own.ariaSnapshot()).toContain("wrote to"));
  });

  async function stepThrough(leader, pages) {
    for (const pointer of ["?", "3"]) {
      await press(leader, "Next");
      for (const page of pages) {
        await expectPointers(page, pointer);
        expect((await legibleIn(page)).includes("pointer at 3")).toBe(pointer === "3");
      }
    }
  }

  async function openLesson(page) {
    await drop(page, "q.lesson", { bytes: new TextEncoder().encode(LESSON) });
    await expectPointers(page, "3");
  }

  it("is covered in a student's recording of the lecture, also right after another", async () => {
    const [lecturer, student] = [await room.server.operator({ terminal: true }), await room.join()];
    await lecturer.out("present");
    await lecturer.out("open f w+; write 3 abc");
    for (
      const [question, reveal] of [["seek 3 0 cur", "reveal"], ["--choices Where here there", "reveal b"]]
    ) {
      await lecturer.out(`ask ${question}`);
      await expectPointers(student, "?");
      await lecturer.out(reveal);
      await student.locator(".bars").waitFor();
    }
    await student.locator(".presented").getByText("reveal b").waitFor();
    await press(student, "Save recording");
    const player = await room.browser.newPage();
    await player.setContent(text((await downloadOf(student, () => press(student, "Save"))).bytes));
    const slider = player.getByRole("slider");
    const last = Number(await slider.getAttribute("max"));
    const moments = [[5, "3", 0], [4, "?", 1], [3, "3", 1], [1, "?", 1], [0, "3", 1]] as const;
    for (const [before, pointer, cards] of moments) {
      await slider.fill(String(last - before));
      await expectPointers(player, pointer);
      const isChosen = (await legibleIn(player)).includes("reveal b");
      expect([before, await player.locator(".question").count(), isChosen]).toEqual([
        before,
        cards,
        before === 0,
      ]);
    }
  });

  it("covers a lesson for those who follow it", async () => {
    const [lecturer, student] = [await room.operate(), await room.join()];
    await typeLine(lecturer, "present");
    await lecturer.getByText("You are presenting").waitFor();
    await openLesson(lecturer);
    await stepThrough(lecturer, [lecturer, student]);
  });

  it("gives the class a presented lesson only as far as the next question that is not revealed", async () => {
    const [lecturer, student] = [await room.operate(), await room.join()];
    await typeLine(lecturer, "present");
    await lecturer.getByText("You are presenting").waitFor();
    const lesson = `${LESSON}\nBecause.\n\n# Second\na$ ask echo two\na$ reveal\n\nThe end.\n`;
    /** All the words of the timeline that the student gets next. */
    async function wordsAfter(action) {
      const [response] = await Promise.all([student.waitForResponse(/presented\?name/), action()]);
      const { transcript, notes, chapters, steps } = unpackTimeline(new Uint8Array(await response.body()));
      return JSON.stringify([transcript, notes, chapters, steps.map(({ call }) => call)]);
    }
    const next = () => wordsAfter(() => press(lecturer, "Next"));
    expect(await wordsAfter(() => drop(lecturer, "q.lesson", { bytes: new TextEncoder().encode(lesson) })))
      .not.toMatch(/ask|reveal|Because/);
    expect(await next()).not.toMatch(/reveal|Because/);
    const revealed = await next();
    expect(revealed).toMatch(/reveal.*Because/);
    expect(revealed).not.toMatch(/Second|two|The end/);
    await press(lecturer, "Next");
    expect(await next()).not.toContain("The end");
    expect(await next()).toContain("The end");
  });

  it("covers a lesson that is played alone, and its recording, but no private copy", async () => {
    const page = await room.join();
    await openLesson(page);
    await stepThrough(page, [page]);
    await press(page, "Back");
    await expectPointers(page, "?");

    await press(page, "Save recording");
    const { bytes } = await downloadOf(page, () => press(page, "Save"));
    const player = await room.browser.newPage();
    await player.setContent(text(bytes));
    await expectPointers(player, "3");
    await stepThrough(player, [player]);

    await press(page, "Try it from here");
    await expectPointers(page, "3");
  });
});
