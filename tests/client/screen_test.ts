import "./unpooled_buffers.ts";
import * as fc from "fast-check";
import { describe, it } from "#bdd";
import { expect } from "#expect";
import { visible } from "../../client/terminal/layout.ts";
import { Line } from "../../client/terminal/line.ts";
import { HeadlessScreen } from "./support.ts";

const prompt = [{ text: "$ ", style: "prompt" }];
const plain = (text) => ({ text, style: "plain" as const });

function show(screen, text, cursor?) {
  screen.edit({ prompt, line: new Line(text, cursor) });
  return screen.rows();
}

describe("the screen", () => {
  it("restores a wrapped line and its cursor below a notice", async () => {
    const screen = new HeadlessScreen(10, 5);
    await show(screen, "abcdefghijklmnopqrstu", 11);
    screen.printLines(plain("news"));
    expect(await screen.rows()).toEqual(["news", "$ abcdefgh", "ijk|lmnopqr", "stu"]);
  });

  it("follows the cursor and deletions across a wrap", async () => {
    const screen = new HeadlessScreen(10, 5);
    expect(await show(screen, "abcdefghi")).toEqual(["$ abcdefgh", "i|"]);
    expect(await show(screen, "abcdefghi", 8)).toEqual(["$ abcdefgh", "|i"]);
    expect(await show(screen, "abcdefghi", 7)).toEqual(["$ abcdefg|h", "i"]);
    expect(await show(screen, "abcdefgh")).toEqual(["$ abcdefgh", "|"]);
    expect(await show(screen, "abcdefg")).toEqual(["$ abcdefg|"]);
  });

  it("moves a wide character that does not fit to the next row, with the cursor", async () => {
    expect(await show(new HeadlessScreen(10, 5), "abcdefg漢", 7)).toEqual(["$ abcdefg", "|漢"]);
  });

  it("scrolls within a line that is taller than the window, and leaves no copies", async () => {
    const screen = new HeadlessScreen(4, 2);
    const text = "aabbbbccccdd";
    expect(await show(screen, text)).toEqual(["cccc", "dd|"]);
    expect(await show(screen, text, 0)).toEqual(["$ |aa", "bbbb"]);
    screen.printLines(plain("news"));
    expect(await show(screen, text, 7)).toEqual(["news", "bbbb", "c|ccc"]);
  });

  it("wraps the line anew at each resize, and keeps the output", async () => {
    const screen = new HeadlessScreen(20, 6);
    screen.printLines(plain("0123456789ab"));
    const before = await show(screen, "abcdefghijklmnopqrstu", 11);
    screen.resize(10, 6);
    expect(await screen.rows()).toEqual(["0123456789", "ab", "$ abcdefgh", "ijk|lmnopqr", "stu"]);
    for (const [columns, rows] of [[5, 2], [80, 24], [7, 3], [20, 6]]) {
      screen.resize(columns, rows);
      await screen.settled();
    }
    expect(await screen.rows()).toEqual(before);
  });

  it("shows control characters as escapes, in output and in the line", async () => {
    const screen = new HeadlessScreen(40, 5);
    screen.printLines(plain("a\x1b[2J\r\x9b"));
    expect(await show(screen, "\x1b[A\tb")).toEqual(["a\\x1b[2J\\x0d\\xc2\\x9b", "$ \\x1b[A b|"]);
  });

  it("agrees with xterm on any line, cursor and size, and erases all that it drew", async () => {
    const pieces = [
      "a",
      "b",
      "漢",
      "\u0301",
      "👩‍👩‍👧",
      "🇳",
      "❤",
      "\ufe0f",
      "\u200d",
      "\t",
      "\ufeff",
      "\x07",
      "\u0600",
      "क्षि",
    ];
    const step = fc.record({
      text: fc.string({ unit: fc.constantFrom(...pieces), maxLength: 25, size: "max" }),
      cursor: fc.nat(50),
      columns: fc.integer({ min: 4, max: 14 }),
    });
    const squeeze = (text) => text.replace(/ /g, "");
    const property = fc.property(fc.array(step, { maxLength: 4 }), async (steps) => {
      const screen = new HeadlessScreen(10, 50);
      screen.printLines(plain("top"));
      for (const { text, cursor, columns } of steps) {
        screen.resize(columns, 50);
        const { before, after } = new Line(text, cursor);
        const rows = await show(screen, text, cursor);
        expect(squeeze(rows.join(""))).toBe(squeeze(`top$${visible(before)}|${visible(after)}`));
      }
    });
    await fc.assert(property, { seed: 430, numRuns: 100 });
  });
});
