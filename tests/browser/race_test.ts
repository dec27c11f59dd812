import { it } from "#bdd";
import { expect } from "#expect";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describeInBrowser, typeLine, waitForText } from "../support/browser.ts";
import { counter } from "../support/races.ts";
import { AXE, downloadOf, expectAccessible, expectTexts, press, useRoom } from "./room.ts";

const thread = (page, tid) => page.getByRole("region", { name: `Thread ${tid}`, exact: true });
const expectNext = (page, calls) => expectTexts(page.locator(".racer .next"), calls);
const expectSchedule = (page, schedule) => expectTexts(page.locator(".order code"), [schedule]);

/** A number is one step of that thread, and a text such as "3" lets it run on. */
async function schedule(page, ...moves) {
  for (const move of moves) {
    await press(thread(page, move), typeof move === "number" ? `Step ${move}` : "Run on");
  }
}

describeInBrowser("a race in the page", () => {
  const room = useRoom();

  async function race(line = "race sh counter", options?) {
    await room.user("ada", `cat > counter <<'EOF'\n${counter()}EOF`);
    const page = await room.join({ init: AXE, ...options });
    await typeLine(page, line);
    await page.locator(".outcome").first().waitFor();
    return page;
  }

  it("steps through an order that loses updates, and lets a student find another by hand", async () => {
    const page = await race();
    await expectTexts(page.locator(".outcome"), ["count = 2", "count = 3", "count = 4"]);
    await page.locator(".outcome").getByText("2", { exact: true }).click();
    await expectNext(page, Array(2).fill('Next open("count", "w+")'));
    for (let i = 0; i < 6; i++) await page.keyboard.press("PageDown");
    await expectTexts(page.locator(".racer .variables"), Array(2).fill("fd=3 i=1 n=0"));
    await expectTexts(page.locator(".racer [aria-current]"), Array(2).fill("7 seek $fd 0"));
    await expectTexts(page.locator(".entry .seek b"), ["1", "1"]);
    await expectTexts(page.locator(".sentence"), [/\(thread 4\) read 1 byte from "count"/]);
    for (let i = 0; i < 13; i++) await press(page, "Forward");
    await schedule(page, 3);
    await expectTexts(page.locator(".order [role=status]"), ["This order ends with: count = 2"]);
    expect(await page.locator(".outcome.found").count()).toBe(0);

    await press(page, "Start over");
    await schedule(page, 4, 4, 4, "3", "4");
    await expectSchedule(page, "4x3,3x10,4x7");
    await expectTexts(page.locator(".outcome.found"), [/^count = 2/]);
    await expectTexts(page.locator(".outcomes [role=status]"), ["1 of 3 found by hand."]);
    await expectAccessible(page, "a race that has ended");

    await press(page, "Live");
    await typeLine(page, "ls; echo end");
    await waitForText(page, /ls; echo end\ncounter\nend/);
  });

  it("undoes a step with Back, and branches at another choice", async () => {
    const page = await race();
    await press(page, "By hand");
    await schedule(page, 3, 3, 3);
    await expectSchedule(page, "3x3");
    await press(page, "Back");
    await expectNext(page, ["Next read(3, 1)", 'Next open("count", "w+")']);
    await schedule(page, 4);
    await expectSchedule(page, "3x2,4");
    await expectTexts(page.locator(".moment .position"), ["step 3 of 3"]);
    await schedule(page, "4", "3");
    await expectTexts(page.locator(".outcome.found"), [/^count = 4/]);
  });

  it("shows who waits, and ticks off a deadlock", async () => {
    const page = await race("race --sharing exclusive l opposite-orders");
    await press(page, "By hand");
    await schedule(page, 3, 4, 3);
    await expectNext(page, ["Waits in open b.2 w", 'Next open("a.2", "w")']);
    await schedule(page, 4);
    await expectTexts(page.locator(".sentence"), [/failed and changed nothing: deadlock/]);
    await schedule(page, "4", "3", "2");
    await expectTexts(page.locator(".outcome.found"), [/deadlock/]);
  });

  it("groups outcomes that differ in an error, and ticks off the one that was reached", async () => {
    const page = await race("race 'touch f & [ -e f ] || { echo FAIL >&2; false; }'");
    await expectTexts(page.locator(".outcomes .group > .facts"), ['f = ""']);
    await expectTexts(page.locator(".outcome"), ["no error, status 0", 'error "FAIL", status 1']);
    await press(page, "By hand");
    await schedule(page, "1");
    await expectTexts(page.locator(".order pre"), ["FAIL"]);
    await schedule(page, "2");
    await expectTexts(page.locator(".outcome.found"), [/^error "FAIL", status 1/]);
    await expectAccessible(page, "a group of outcomes");
  });

  it("leads to where an order can no longer end, and drops the outcomes at the next race", async () => {
    const page = await race("race 'until [ -e go ]; do :; done & touch go; rm go'");
    await press(page, "never ends");
    for (let i = 0; i < 4; i++) await press(page, "Forward");
    await expectTexts(page.locator(".order [role=status]"), [/no order ends/]);
    await press(page, "Live");
    await typeLine(page, "race sh nothing");
    await expectTexts(page.locator(".outcomes"), []);
  });

  it("saves an order as a recording, which has each thread's lines", async () => {
    const page = await race();
    await page.locator(".outcome").first().click();
    await thread(page, 3).waitFor();
    await press(page, "Save recording");
    const { bytes } = await downloadOf(page, () => press(page.locator("dialog"), "Save"));
    await Deno.writeFile(join(room.server.dir, "race.html"), bytes);
    const player = await room.browser.newPage({ offline: true });
    await player.goto(pathToFileURL(join(room.server.dir, "race.html")).href);
    for (let i = 0; i < 4; i++) await press(player, "Forward");
    await expectTexts(player.locator(".stage .screen"), [
      /n=\$\(read \$fd 1\) read\(3, 1\) = 1, and got "0"$/,
      /^fd=\$\(open/,
    ]);
  });

  it("is started by the editor's Race button, and shows users' text as text", async () => {
    const page = await room.join();
    await typeLine(page, "edit prog");
    await page.locator(".cm-content").fill("echo '<img src=x>' & echo b");
    await press(page, "Race");
    await waitForText(page, "race sh prog");
    await page.locator(".outcome").first().click();
    await expectTexts(page.locator(".stage .outcome"), [
      'prints "<img src=x>\\nb\\n"',
      'prints "b\\n<img src=x>\\n"',
    ]);
    await press(page, "Forward");
    await expectTexts(page.locator(".order pre"), ["<img src=x>"]);
    await press(page.locator(".stage"), "Close the race");
    await expectTexts(page.locator(".outcomes, .moment"), []);
  });

  it("keeps its threads side by side and in view on a phone", async () => {
    const page = await race(undefined, { viewport: { width: 360, height: 740 }, hasTouch: true });
    await expectAccessible(page, "a race's outcomes on a phone");
    await press(page, "By hand");
    await schedule(page, 3, 4);
    await expectSchedule(page, "3,4");
    await expectAccessible(page, "a race on a phone");
    await page.evaluate(() => scrollTo(0, 9999));
    const [left, right] = await Promise.all([3, 4].map((tid) => thread(page, tid).boundingBox()));
    expect([left.y, right.y, right.x + right.width <= 360]).toEqual([0, 0, true]);
  });
});
