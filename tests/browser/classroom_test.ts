import { it } from "#bdd";
import { expect } from "#expect";
import { encode } from "uqr";
import { readRecording } from "../../core/timeline/recording.ts";
import { describeInBrowser, typeLine, waitForText } from "../support/browser.ts";
import { counter } from "../support/races.ts";
import { AXE, downloadOf, drop, expectAccessible, expectTexts, press, showTab, useRoom } from "./room.ts";

const PHONE = { viewport: { width: 390, height: 760 }, isMobile: true, hasTouch: true, init: AXE };
const MARKUP = "<img src=x onerror=alert(1)>";
const LESSON = "a$ open f w+; write 3 hello; seek 3 1\na$ ask read 3 2\na$ reveal\na$ ask --end\n";

const text = (bytes) => new TextDecoder().decode(bytes);
const expectTab = (page, name) => expectTexts(page.getByRole("tab", { selected: true }), [name]);
const expectPointer = (page, pointer) => expectTexts(page.locator(".entry .seek b"), [String(pointer)]);

async function answer(page, given) {
  await page.getByLabel("Your answer").fill(given);
  await press(page, "Answer");
  await page.locator(".question").getByText(`Your answer is ${given}.`).waitFor();
}

async function recordedText(page) {
  await press(page, "Save recording");
  const { bytes } = await downloadOf(page, () => press(page, "Save"));
  const { transcript } = await readRecording(text(bytes).match(/hidden>([\w+/=]+)</)[1]);
  return transcript.map(({ text }) => text).join("");
}

describeInBrowser("a class in the page", () => {
  const room = useRoom();

  async function lecture(line) {
    const phone = await room.browser.open(room.server.viewerLink, PHONE);
    const lecturer = await room.operate({ init: AXE });
    await typeLine(lecturer, `name lecturer; open notes w+; write 3 hello world; seek 3 6; ${line}`);
    return { lecturer, phone };
  }

  it("answers on a phone, sees the chart, and steps through the cause", async () => {
    const { lecturer, phone } = await lecture("ask read 3 5");
    await answer(phone, "hello");
    await expectAccessible(phone, "a question");
    await phone.reload();
    await phone.getByText("Your answer is hello.").waitFor();
    await room.user("rude", `answer '${MARKUP}'`);
    await expectTexts(lecturer.locator(".question .count"), ["2 answers"]);

    await press(lecturer, "Reveal");
    await expectTexts(phone.locator(".bars li"), [`${MARKUP} 1`, "hello 1", "world right 0"]);
    await phone.getByText("You said hello, which is not right.").waitFor();
    await press(lecturer, "Hide answer 1");
    await expectTexts(phone.locator(".bars li"), ["(hidden) 1", "hello 1", "world right 0"]);
    await expectAccessible(lecturer, "a chart");

    await press(phone, "Step through");
    for (const pointer of [6, 11]) {
      await press(phone, "Forward");
      await expectPointer(phone, pointer);
    }
    await press(phone, "Back");
    await expectPointer(phone, 6);
    await press(lecturer, "End the question for everyone");
    await expectTexts(phone.locator(".question"), []);
    await expectPointer(phone, 11);
  });

  it("sees the lecturer's terminal, follows the inspector or looks about, and records it", async () => {
    const { lecturer, phone } = await lecture("present");
    await phone.getByText("lecturer is presenting").waitFor();
    await typeLine(lecturer, `read 3 2; fork; echo '${MARKUP}'`);
    await expectTexts(phone.locator(".presented .screen"), [
      /\$ read 3 2; .* wo .*\(private, and so left out\) .*<img src=x/,
    ]);
    await expectAccessible(phone, "a presentation");

    await showTab(lecturer, "Disk");
    await expectTab(phone, "Disk");
    await showTab(phone, "Open files");
    await phone.getByRole("button", { name: "Follow", pressed: false }).waitFor();
    await showTab(lecturer, "Activity");
    await press(phone, "Follow");
    await expectTab(phone, "Activity");
    await showTab(lecturer, "Open files");
    await press(lecturer, "Back");
    await expectPointer(lecturer, 6);
    await expectPointer(phone, 6);
    await press(lecturer, "Live");
    await expectPointer(phone, 8);

    const late = await room.join();
    await expectTexts(late.locator(".presented .screen"), [/\$ read 3 2; /]);
    expect(await recordedText(late)).toMatch(/\$ read 3 2; .*wo.*\(private, and so left out\)/s);

    await press(lecturer, "Stop");
    await expectTexts(phone.locator(".presenter, .presented"), []);
  });

  it("follows the lecturer into a race", async () => {
    await room.user("ada", `cat > counter <<'EOF'\n${counter()}EOF`);
    const { lecturer, phone } = await lecture("close 3; present; race sh counter");
    await lecturer.locator(".outcome").getByText("2", { exact: true }).click();
    await lecturer.locator(".racer").first().waitFor();
    for (let i = 0; i < 6; i++) await press(lecturer, "Forward");
    await expectTexts(phone.locator(".entry .seek b"), ["1", "1"]);
    await expectTexts(phone.locator(".sentence"), [/read 1 byte from "count"/]);
  });

  it("keeps others' new files off the projected terminal", async () => {
    const { lecturer } = await lecture("echo ready");
    await waitForText(lecturer, "\nready");
    const ada = await room.user("ada", "touch announced");
    await waitForText(lecturer, "announced");
    await typeLine(lecturer, "present");
    await lecturer.getByText("You are presenting").waitFor();
    await ada.out("touch quiet; echo more >> notes");
    expect(await waitForText(lecturer, /ada.*notes/)).not.toContain("quiet");
  });

  it("gets a lesson's question alone, and from a lecturer who presents it", async () => {
    const { lecturer, phone } = await lecture("echo ready");
    const play = async () => {
      await drop(lecturer, "q.lesson", { bytes: new TextEncoder().encode(LESSON) });
      await expectPointer(lecturer, 1);
      await press(lecturer, "Next");
    };
    await waitForText(lecturer, "\nready");
    await play();
    await answer(lecturer, "el");
    await press(lecturer, "Next");
    await lecturer.getByText("You said el, which is right.").waitFor();
    expect(await phone.locator(".question").count()).toBe(0);

    await press(lecturer, "Live");
    await typeLine(lecturer, "present");
    await lecturer.getByText("You are presenting").waitFor();
    await play();
    await answer(phone, "he");
    await expectTexts(lecturer.locator(".question .count"), ["1 answer"]);
    await press(lecturer, "Next");
    await expectTexts(phone.locator(".bars li"), ["he 1", "el right 0"]);
    await expectPointer(phone, 3);
    await press(lecturer, "Next");
    await expectTexts(phone.locator(".question"), []);
  });

  it("is asked for a name, and shown a large QR code of the join link", async () => {
    const page = await room.operate({ init: AXE });
    await waitForText(page, "Your name?");
    await typeLine(page, "room qr");
    const code = page.getByRole("img", { name: "QR code of the join link" });
    expect((await code.boundingBox()).height).toBeGreaterThan(400);
    const size = Number((await code.getAttribute("viewBox")).split(" ")[2]);
    const squares = new Set((await code.locator("path").getAttribute("d")).match(/\d+ \d+/g));
    const drawn = Array.from(
      { length: size },
      (_, y) => Array.from({ length: size }, (_, x) => squares.has(`${x} ${y}`)),
    );
    expect(drawn).toEqual(encode(room.server.joinLink, { ecc: "M", border: 4 }).data);
    await expectAccessible(page, "the QR code");
  });
});
