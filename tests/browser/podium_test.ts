// Who leads a presentation, what the class follows, and how a lecture goes on after it was cut off.

import { it } from "#bdd";
import { expect } from "#expect";
import { describeInBrowser, pane, typeLine, waitForText, waitUntilConnected } from "../support/browser.ts";
import { drop, expectTexts, press, showTab, useRoom } from "./room.ts";

const expectTab = (page, name) => expectTexts(page.getByRole("tab", { selected: true }), [name]);
const expectBar = (page, text) => expectTexts(page.locator(".presenter b"), [text]);
const expectNote = (page, ...notes) => expectTexts(page.locator(".interruption p"), notes);

async function answer(page, given) {
  await page.getByLabel("Your answer").fill(given);
  await press(page, "Answer");
  await page.getByText(`Your answer is ${given}.`).waitFor();
}

describeInBrowser("the podium", () => {
  const room = useRoom();

  async function lecture(line = "") {
    const [student, lecturer] = [await room.join(), await room.operate()];
    await typeLine(lecturer, `name lecturer; open notes w+; write 3 hello; seek 3 1; present; ${line}`);
    await expectBar(student, "lecturer is presenting");
    return { student, lecturer };
  }

  it("stays the lecturer's when another operator's page opens, until that takes over", async () => {
    const { student, lecturer } = await lecture();
    await showTab(lecturer, "Disk");
    await expectTab(student, "Disk");
    const assistant = await room.operate();
    await expectBar(assistant, "lecturer is presenting");
    await showTab(assistant, "Files");
    await typeLine(lecturer, "echo still mine");
    await expectTexts(student.locator(".presented .screen"), [/still mine$/]);
    await expectTab(student, "Disk");

    await typeLine(assistant, "name assistant");
    await waitForText(assistant, /assistant@\d+ \$$/);
    await press(assistant, "Take over");
    await expectTab(student, "Files");
    await expectBar(assistant, "You are presenting");
    for (const page of [student, lecturer]) await expectBar(page, "assistant is presenting");
    await typeLine(assistant, "exit");
    await expectBar(lecturer, "You are presenting");
    await expectTab(student, "Disk");
  });

  it("is named after whoever typed present", async () => {
    await room.server.operator({ name: "earlier", terminal: true });
    await lecture();
  });

  it("takes the class to the chosen file, until a student chooses another", async () => {
    const { student, lecturer } = await lecture("echo x > other");
    const list = (page) => page.locator("select", { hasText: "All files" });
    const expectFile = (name) => expectTexts(list(student).locator(":checked"), [name]);
    await showTab(lecturer, "Disk");
    await list(lecturer).selectOption({ label: "notes" });
    await expectFile("notes");
    await list(student).selectOption({ label: "other" });
    await student.getByRole("button", { name: "Follow", pressed: false }).click();
    await expectFile("notes");
    await list(lecturer).selectOption({ label: "All files" });
    await expectFile("All files");
  });

  it("says what a restart has ended, and goes on in the terminal that asked", async () => {
    const { student, lecturer } = await lecture();
    await press(lecturer, "New thread");
    await waitUntilConnected(lecturer, 1);
    await typeLine(pane(lecturer, 1), `open notes r; ask "read 3 2; echo 's'"`);
    await answer(student, "no");
    await room.server.restart();
    await expectNote(
      lecturer,
      /^The server restarted, which ended the presentation and the question\..*open/,
    );
    await expectNote(student, /^The server restarted.*answer again/);
    expect(await student.getByRole("button", { name: /again/ }).count()).toBe(0);

    for (const index of [0, 1]) await waitUntilConnected(lecturer, index);
    await press(lecturer, "Present and ask again");
    await expectNote(lecturer);
    await student.locator(".presenter").waitFor();
    await answer(student, "hes");
    await expectNote(student);
    await typeLine(pane(lecturer, 1), "open notes r; reveal");
    await expectTexts(student.locator(".bars li"), ["hes right 1"]);
  });

  it("offers a question with choices again after the thread that asked it has ended", async () => {
    const [student, lecturer] = [await room.join(), await room.operate()];
    await typeLine(lecturer, `ask --choices "What's returned?" '-1' '$n'`);
    await lecturer.locator(".question").waitFor();
    await typeLine(lecturer, "exit");
    await expectTexts(student.locator(".question"), []);
    await typeLine(lecturer, "");
    await expectNote(lecturer, /^Your thread is gone, which ended the question\./);
    await press(lecturer, "Ask again");
    await expectTexts(student.locator(".asked, .options li"), ["What's returned?", "a) -1", "b) $n"]);
  });

  it("goes on with a lesson from where it was before a restart", async () => {
    const { student, lecturer } = await lecture();
    const lesson = "a$ open f w+; write 3 hello; seek 3 2\na$ ask read 3 2\na$ reveal\n";
    await drop(lecturer, "q.lesson", { bytes: new TextEncoder().encode(lesson) });
    await press(lecturer, "Next");
    await answer(student, "he");
    await room.server.restart();
    await expectNote(student, /^The server restarted/);
    await press(lecturer, "Present and ask again");
    await answer(student, "ll");
    await expectTexts(student.locator(".entry .seek b"), ["?"]);
    await press(lecturer, "Next");
    await expectTexts(student.locator(".entry .seek b"), ["4"]);
    await expectTexts(student.locator(".bars li"), ["ll right 1"]);
  });
});
