import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { it } from "#bdd";
import { expect } from "#expect";
import {
  describeInBrowser,
  eventually,
  typeLine,
  waitForText,
  waitUntilConnected,
} from "../support/browser.ts";
import { threados } from "../support/process.ts";
import { drop, expectTexts, press, showTab, useRoom } from "./room.ts";
import { expectInView, expectWholeHeader } from "./sight.ts";

const FINGER = 44;
const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };

describeInBrowser("the page on a phone", () => {
  const room = useRoom();

  for (const width of [360, 390]) {
    it(`has controls for a finger, and a header of one row, at ${width} px`, async () => {
      const page = await room.operate({ viewport: { width, height: 844 }, hasTouch: true, isMobile: true });
      await press(page, "Fork");
      await waitUntilConnected(page, 1);
      await page.getByRole("button", { name: "2 here" }).waitFor();
      const sizes = await page.locator(":is(.top, .pane) :is(button, input):visible").evaluateAll((all) =>
        all.map((each) => [each.ariaLabel ?? each.textContent, each.offsetWidth, each.offsetHeight])
      );
      expect(sizes.length).toBeGreaterThan(15);
      expect(sizes.filter(([, ...sides]) => Math.min(...sides) < FINGER)).toEqual([]);
      expect((await page.locator(".top").boundingBox()).height).toBeLessThan(1.25 * FINGER);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
      await expectWholeHeader(page);
    });
  }

  it("has tabs, rows and outcomes for a finger", async () => {
    const page = await room.join(PHONE);
    await typeLine(page, "touch f; race l own-pointers");
    const heights = {};
    for (
      const [tab, part] of [["Disk", ".tabs button"], ["Disk", ".outcome"], ["Files", ".choice"], [
        "Activity",
        ".call",
      ]]
    ) {
      await showTab(page, tab);
      heights[part] = (await page.locator(part).first().boundingBox()).height;
    }
    expect(Object.entries(heights).filter(([, height]) => Number(height) < FINGER)).toEqual([]);
  });

  it("has the inspector right under a presentation, and its own terminal below that", async () => {
    const page = await room.join(PHONE);
    await (await room.server.operator()).out("present");
    const tops = [];
    for (const part of [".presented", ".inspector", ".terminal-box input"]) {
      tops.push((await page.locator(part).boundingBox()).y);
    }
    expect(tops).toEqual(tops.toSorted((a, b) => a - b));
  });
});

const SMALL_SCREENS = [[390, 844], [360, 640], [844, 390], [932, 430], [700, 500]];
const touchScreen = (width, height) => ({ ...PHONE, viewport: { width, height } });
const button = (page, name) => page.getByRole("button", { name, exact: true });

/** Playwright's own click would scroll to the button first. */
async function tap(locator) {
  await expectInView(locator);
  const { x, y, width, height } = await locator.boundingBox();
  await locator.page().touchscreen.tap(x + width / 2, y + height / 2);
}

/** Waits until nothing of the element is left to scroll to, at its end or around it. */
async function expectEndInView(locator) {
  await expectInView(locator);
  await eventually(async () =>
    expect(await locator.evaluate((box) => box.scrollHeight - box.scrollTop - box.clientHeight))
      .toBeLessThan(2)
  );
}

describeInBrowser("a lecture on a phone", () => {
  const room = useRoom();

  for (const [width, height] of [[360, 667], [390, 844]]) {
    it(`has the question, the picture and one line on the first screen at ${width}×${height}`, async () => {
      const page = await room.join(touchScreen(width, height));
      const lecturer = await room.server.operator({ name: "lecturer", terminal: true });
      async function expectFirstScreen(part, line) {
        await expectInView(page.locator(part));
        for (const each of [".entry", ".inode"]) await expectInView(page.locator(each));
        await expectInView(page.getByLabel(line, { exact: true }));
        for (const card of await page.locator(".question").all()) await expectEndInView(card);
        await expectWholeHeader(page);
        expect(await page.evaluate("scrollY")).toBe(0);
      }
      await lecturer.out("present; open notes w+; write 3 hello world; seek 3 6");
      await expectFirstScreen(".presented .screen", "Command");
      await lecturer.out("ask read 3 5");
      await expectFirstScreen(".question", "Your answer");
      for (const given of "abcdef") await (await room.user("ada", `answer ${given}`)).run("exit");
      await lecturer.out("reveal");
      await expectFirstScreen(".bars", "Command");
      const choices = [..."123456"].map((n) => `'In the table with the number ${n}'`);
      await lecturer.out(`ask --choices 'Where is a seek pointer kept?' ${choices.join(" ")}`);
      await tap(page.locator(".options button").last());
      await page.getByText("Your answer is f.").waitFor();
      await expectFirstScreen(".options", "Command");

      await tap(button(page, "Close the question"));
      await tap(button(page, "Follow"));
      for (const part of [".tabs", ".timeline"]) await expectInView(page.locator(part));
      await page.getByLabel("Command").fill("echo mine");
      await tap(button(page, "Enter"));
      await waitForText(page.locator(".pane[data-connected]"), /^mine$/m);
      await expectInView(page.locator(".terminal-frame"));
    });
  }
});

const LESSON = `# Pointers

Each open makes an entry with a seek pointer of its own.

ada$ open notes w+; write 3 hello
bob$ open notes r
cy$ seq 30
dee$ echo more >> notes
ada$ ask seek 3 0 cur
ada$ reveal
`;
/** For each line of the lesson, the thread that types it and how its terminal then ends. */
const TYPED = [[1, /5 of 5$/], [2, /r 3$/], [3, /29 30$/], [4, />> notes$/], [1, /0 cur$/], [1, /reveal 5$/]];

describeInBrowser("a lesson on a small screen", () => {
  const room = useRoom();

  async function playInPage(options, lesson = LESSON) {
    const page = await room.join(options);
    await page.evaluate("scrollTo(0, 9999)");
    await drop(page, "a.lesson", { bytes: new TextEncoder().encode(lesson) });
    await page.locator(".note").waitFor();
    return page;
  }

  async function expectEachLineInSight(page) {
    async function expectLine(index) {
      const [tid, end] = TYPED[index];
      const screen = page.getByLabel(`Recorded terminal of thread ${tid}`).locator(".screen");
      await expectTexts(screen, [end]);
      await expectEndInView(screen);
      expect((await screen.boundingBox()).height).toBeGreaterThan(50);
      await expectEndInView(page.locator(".note"));
      if (index >= 4) await expectEndInView(page.locator(".question"));
      expect(await page.evaluate("document.documentElement.scrollHeight - innerHeight")).toBe(0);
    }
    await expectEndInView(page.locator(".note"));
    for (const index of TYPED.keys()) await tap(button(page, "Next")).then(() => expectLine(index));
    for (const index of [4, 3, 2, 1]) await tap(button(page, "Back")).then(() => expectLine(index));
  }

  for (const [width, height] of SMALL_SCREENS) {
    it(`keeps the note, the terminal, the card and Next in sight at ${width}×${height}`, async () => {
      const page = await playInPage(touchScreen(width, height));
      await expectEachLineInSight(page);
      await expectInView(page.locator(".view"));
      expect((await page.locator(".view").boundingBox()).height).toBeGreaterThan(height / 5);
    });
  }

  it("does so in a recording", async () => {
    const [source, recording] = ["a.lesson", "a.html"].map((name) => join(room.server.dir, name));
    await Deno.writeTextFile(source, LESSON);
    expect(await threados(["record", source, "--out", recording])).toMatchObject({ code: 0 });
    const page = await room.browser.newPage(touchScreen(360, 640));
    await page.goto(pathToFileURL(recording).href);
    await expectEachLineInSight(page);
    for (let line = 1; line < 5; line++) await tap(button(page, "Next"));
    await page.locator(".why").waitFor();
    await expectInView(page.locator(".view"));
    expect((await page.locator(".view").boundingBox()).height).toBeGreaterThan(640 / 4);
  });

  it("does so while the inspector is hidden", async () => {
    const page = await playInPage(touchScreen(360, 640));
    await tap(button(page, "Inspector"));
    await page.locator(".bar-alone").waitFor();
    await expectEachLineInSight(page);
  });

  it("lets a note that is too long scroll by itself, and starts the next at its top", async () => {
    const long = (word) => `${word} `.repeat(400);
    const page = await playInPage(touchScreen(360, 640), `${long("one")}\na$ ask echo x\n\n${long("two")}`);
    await tap(button(page, "Next"));
    for (const part of [".note", ".question", ".screen"]) await expectInView(page.locator(part));
    await page.locator(".note").evaluate((note) => note.scrollTop = 200);
    await tap(button(page, "Next"));
    await expectTexts(page.locator(".note"), [/^two/]);
    expect(await page.locator(".note").evaluate((note) => note.scrollTop)).toBe(0);
  });
});

describeInBrowser("a race on a small screen", () => {
  const room = useRoom();

  for (const [width, height] of SMALL_SCREENS) {
    it(`has its outcomes in sight, and then all that a step changes, at ${width}×${height}`, async () => {
      const page = await room.join(touchScreen(width, height));
      await typeLine(page, "race l counter");
      await expectInView(page.locator(".outcomes"));
      await tap(page.locator(".outcome").first());
      for (const [name, schedule] of [["Step 4", "4"], ["Step 3", "4,3"], ["Back", "4"]]) {
        await tap(button(page, name));
        await expectTexts(page.locator(".order code"), [schedule]);
        for (const part of [".racers", ".order [role=status]", ".view", ".timeline"]) {
          await expectInView(page.locator(part));
        }
      }
      await tap(button(page, "Live"));
      await expectInView(page.locator(".outcomes"));
    });
  }

  it("has the outcomes of the editor's Race button in sight", async () => {
    const page = await room.join(touchScreen(360, 640));
    await typeLine(page, "edit prog");
    await page.locator(".cm-content").fill("echo a & echo b");
    await press(page, "Race");
    await expectInView(page.locator(".outcomes"));
  });

  it("brings in the thread that goes next, where not all of them fit", async () => {
    const page = await room.join(touchScreen(360, 640));
    await typeLine(page, "race 'touch a & touch b & touch c & touch d & wait'");
    await tap(page.locator(".outcome").first());
    await page.locator(".racer").nth(3).waitFor();
    const last = Number((await page.locator(".position").innerText()).split(" ").at(-1));
    for (let step = 1; step < last; step++) {
      await tap(button(page, "Forward"));
      await expectTexts(page.locator(".position"), [`step ${step} of ${last}`]);
      await expectInView(page.locator(".step.primary"));
    }
  });
});
