import { it } from "#bdd";
import { expect } from "#expect";
import {
  describeInBrowser,
  eventually,
  pane,
  terminalText,
  typeLine,
  waitForText,
} from "../support/browser.ts";
import { press, useRoom } from "./room.ts";

const CLIPBOARD = { permissions: ["clipboard-read", "clipboard-write"] };
const PHONE = { viewport: { width: 390, height: 844 }, isMobile: true, hasTouch: true };

async function pressKeys(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

async function paste(page, text) {
  await page.evaluate((text) => navigator.clipboard.writeText(text), text);
  await page.keyboard.press("Control+V");
}

/** The middle of the first character of the last row that has this text. */
async function pointAt(page, text) {
  const box = await pane(page).locator(".xterm-rows > div", { hasText: text }).last().boundingBox();
  return [box.x + 4, box.y + box.height / 2];
}

function hasFocus(page) {
  return page.evaluate(() => document.activeElement.matches(".xterm-helper-textarea"));
}

describeInBrowser("the terminal in a browser", () => {
  const room = useRoom();

  it("keeps a wrapped line and its cursor when a notice arrives", async () => {
    const page = await room.join();
    await page.keyboard.insertText(`echo ${"a".repeat(150)}z`);
    await page.keyboard.press("ArrowLeft");
    await room.user("bob", "touch news");
    await waitForText(page, /bob created "news"\n\S+ \$ echo a[a\n]+z$/);
    await page.keyboard.type("-\n");
    await eventually(async () => {
      const typed = `${"a".repeat(150)}-z`;
      expect((await terminalText(page)).replaceAll("\n", "")).toContain(`$ echo ${typed}${typed}`);
    });
  });

  it("returns to its size after many resizes, with the line as it was", async () => {
    const page = await room.join();
    await page.keyboard.insertText(`echo ${"漢x".repeat(40)}`);
    await page.evaluate(() => document.fonts.ready);
    await waitForText(page, /x$/);
    const measure =
      async () => [await pane(page).locator(".xterm-screen").boundingBox(), await terminalText(page)];
    const before = await measure();
    for (let turn = 0; turn < 6; turn++) {
      await page.setViewportSize({ width: 1000 - 70 * turn, height: 700 - 20 * turn });
      await eventually(async () => expect((await measure())[0]).not.toEqual(before[0]));
      await page.setViewportSize({ width: 1280, height: 800 });
      await eventually(async () => expect(await measure()).toEqual(before));
    }
  });

  it("copies at Ctrl-C while text is selected, and interrupts otherwise", async () => {
    const page = await room.join(CLIPBOARD);
    await typeLine(page, "echo marker; sleep 1000");
    await waitForText(page, /^marker$/m);
    await page.mouse.dblclick(...await pointAt(page, "marker"));
    await pane(page).locator(".xterm-selection div").first().waitFor();
    await page.keyboard.press("Control+C");
    expect(await page.evaluate(() => navigator.clipboard.readText())).toBe("marker");
    await page.keyboard.press("Control+V");
    await waitForText(page, /^marker\nmarker$/m);
    await page.keyboard.press("Control+C");
    await waitForText(page, /marker\^C\n[^]*\$$/);
  });

  it("stores the text of a pasted here-document, and runs none of it", async () => {
    const [page, other] = [await room.join(CLIPBOARD), await room.user("other", "echo safe > victim")];
    await paste(page, "cat <<EOF > script\nrm victim\n\n\t$ ls\nEOF\necho finished\n");
    await waitForText(page, /^finished$/m);
    expect(await other.out("cat script")).toBe("rm victim\n\n\t$ ls\n");
    expect(await other.out("cat victim")).toBe("safe\n");
  });

  it("runs a paste of 50 kB and many lines in order, as it was meant", async () => {
    const page = await room.join(CLIPBOARD);
    const numbers = Array.from({ length: 100 }, (_, i) => i);
    const lines = [
      "\ufeffopen\u00a0big\tw",
      `write 3 ${"x".repeat(50_000)}`,
      ...numbers.map((i) => `write 3 “ ${i}”`),
    ];
    await paste(page, `${lines.join("\r\n")}\r\necho finished\r\n`);
    await waitForText(page, /^finished$/m);
    const { stdout } = await (await room.user("bob")).run("cat big");
    expect(stdout).toBe(["x".repeat(50_000), ...numbers].join(" "));
  });

  it("completes commands, files, modes and descriptors", async () => {
    await room.user("bob", "touch 'my notes'");
    const page = await room.join();
    await page.keyboard.type("ope\tmy\t\t");
    await waitForText(page, /^(?=.*\br\b)(?=.*w\+).*\n\S+ \$ open /m);
    await page.keyboard.type("a\nfsi");
    await waitForText(page, /^3\n\S+ \$ fsi$/m);
    await page.keyboard.type("\t\t\n");
    await waitForText(page, /\$ fsize 3\n0\n/);
  });

  it("gives typed lines to a command until Ctrl-D", async () => {
    const page = await room.join();
    await page.keyboard.type("cat > poem\none\ntwo\n");
    await page.keyboard.press("Control+D");
    await page.keyboard.type("grep tw poem\n");
    await waitForText(page, /grep tw poem\ntwo\n/);
  });

  it("inserts nothing for F5 and Escape, and has readline's keys", async () => {
    const page = await room.join();
    await page.keyboard.type("wrong cho right");
    await pressKeys(page, "F5", "Escape", "Control+A", "Alt+d", "Delete", "e", "End", "Control+T", "Enter");
    await waitForText(page, /\$ echo rigth\nrigth\n/);
  });

  it("finds a command with Ctrl-R after a reload", async () => {
    const page = await room.join();
    await page.keyboard.type("echo needle\necho other\n");
    await waitForText(page, /^other$/m);
    await page.reload();
    await waitForText(page, /\$$/);
    await pressKeys(page, "Control+R", "n", "e", "Enter");
    await waitForText(page, /\$ echo needle\nneedle\n/);
  });

  it("has a history where storage is blocked", async () => {
    const init =
      `Storage.prototype.getItem = Storage.prototype.setItem = () => { throw new Error("blocked"); }`;
    const page = await room.join({ init });
    await typeLine(page, "echo again");
    await pressKeys(page, "ArrowUp", "Enter");
    await waitForText(page, /\nagain\n.*\nagain\n/);
  });

  it("lets the keyboard out by Escape and Tab, or by Shift-Tab, but not by Tab", async () => {
    const page = await room.join();
    for (const keys of [["Escape", "Tab"], ["Shift+Tab"]]) {
      await pane(page).locator(".xterm-helper-textarea").press("Tab");
      expect(await hasFocus(page)).toBe(true);
      await pressKeys(page, ...keys);
      expect(await hasFocus(page)).toBe(false);
    }
  });

  it("opens the link that fork prints at a click", async () => {
    const page = await room.join();
    await typeLine(page, "fork");
    await waitForText(page, /^http:/m);
    const link = await pointAt(page, /^http:/);
    await page.mouse.move(...link);
    await pane(page).locator(".xterm-cursor-pointer").waitFor();
    const [child] = await Promise.all([page.context().waitForEvent("page"), page.mouse.click(...link)]);
    await waitForText(child, /a\s+child\s+of/);
  });

  it("has an input box on a phone, with Tab and Cancel", async () => {
    const page = await room.join({ ...PHONE, ...CLIPBOARD });
    const box = page.getByRole("textbox", { name: "Command" });
    await box.fill("slee");
    await press(page, "Tab");
    await eventually(async () => expect(await box.inputValue()).toBe("sleep "));
    await page.keyboard.type("1000\n");
    await waitForText(page, "$ sleep 1000");
    await press(page, "Cancel");
    await waitForText(page, /\^C\n[^]*\$$/);
    await paste(page, "echo one\necho two\necho thr");
    await waitForText(page, /\none\n.*\ntwo\n/);
    expect(await box.inputValue()).toBe("echo thr");
  });

  for (const [where, options] of [["in the terminal", {}], ["in the input box", PHONE]]) {
    it(`takes an iPad's Ctrl-C, which has the code of Enter, for Ctrl-C ${where}`, async () => {
      const other = await room.user("bob", "touch victim");
      const page = await room.join(options);
      await page.keyboard.type("rm victim");
      const devtools = await page.context().newCDPSession(page);
      const key = { key: "c", code: "KeyC", windowsVirtualKeyCode: 13, modifiers: 2, text: "\r" };
      for (const type of ["keyDown", "keyUp"]) {
        await devtools.send("Input.dispatchKeyEvent", { type, ...key });
      }
      await waitForText(page, /rm victim\^C\n\S+ \$$/);
      expect(await other.out("ls")).toBe("victim\n");
    });
  }

  it("takes no key of the number pad for a control letter", async () => {
    const page = await room.join();
    await page.keyboard.type("echo kept");
    const devtools = await page.context().newCDPSession(page);
    for (const [key, windowsVirtualKeyCode] of [["3", 99], ["*", 106]]) {
      await devtools.send("Input.dispatchKeyEvent", {
        type: "rawKeyDown",
        key,
        windowsVirtualKeyCode,
        modifiers: 2,
      });
    }
    await typeLine(page, " on");
    await waitForText(page, /^kept on$/m);
  });

  it("gives a screen reader the output, and takes text with and without keys once each", async () => {
    const page = await room.join();
    await page.keyboard.type("echo Typed ");
    await page.keyboard.insertText("😀");
    await page.keyboard.press("Enter");
    await waitForText(page, /^Typed 😀$/m);
    await eventually(async () =>
      expect(await page.locator(".xterm [aria-live]").textContent()).toMatch(/^ ?Typed 😀$/m)
    );
  });

  it("shows a Windows text file without marks, which a program still gets", async () => {
    const program = await room.user("bob", "echo -e 'one\\x0d' > f");
    const page = await room.join();
    await typeLine(page, "cat f");
    await waitForText(page, /cat f\none\n/);
    expect(await program.out("cat f")).toBe("one\\x0d\n");
  });

  it("leaves Ctrl and the wheel to the browser when it has scrollback", async () => {
    const page = await room.join();
    await typeLine(page, "yes | head -n 200; echo last");
    await waitForText(page, /^last$/m);
    const isTaken = (ctrlKey) =>
      pane(page).locator(".xterm-screen").evaluate((screen, ctrlKey) => {
        const wheel = { deltaY: -120, wheelDeltaY: 120, ctrlKey, bubbles: true, cancelable: true };
        return !screen.dispatchEvent(new WheelEvent("wheel", wheel));
      }, ctrlKey);
    expect(await isTaken(true)).toBe(false);
    expect(await isTaken(false)).toBe(true);
  });

  it("scrolls under a finger", async () => {
    const page = await room.join(PHONE);
    await page.getByRole("textbox", { name: "Command" }).fill("echo a; ".repeat(40) + "echo last");
    await press(page, "Enter");
    await waitForText(page, /\nlast\n/);
    const { x, y } = await pane(page).locator(".xterm-screen").boundingBox();
    const devtools = await page.context().newCDPSession(page);
    for (const [type, down] of [["touchStart", 10], ["touchMove", 60], ["touchMove", 140]]) {
      await devtools.send("Input.dispatchTouchEvent", { type, touchPoints: [{ x: x + 5, y: y + down }] });
    }
    await waitForText(page, /\na$/);
  });
});
