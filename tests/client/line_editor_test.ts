import "./unpooled_buffers.ts";
import { describe, it } from "#bdd";
import { expect } from "#expect";
import { complete, tabulate } from "../../client/terminal/completion.ts";
import { LineHistory } from "../../client/terminal/history.ts";
import { decodeKeys } from "../../client/terminal/keys.ts";
import { Line } from "../../client/terminal/line.ts";
import { LineEditor } from "../../client/terminal/line_editor.ts";
import { SafeStorage } from "../../client/ui/storage.ts";
import { blockedStorage } from "./support.ts";

const [UP, DOWN, RIGHT, LEFT, DELETE] = ["A", "B", "C", "D", "3~"].map((code) => `\x1b[${code}`);
const ctrl = (letter) => String.fromCharCode(letter.charCodeAt(0) & 31);
const alt = (key) => `\x1b${key}`;
const show = (line) => `${line.before}|${line.after}`;

function edit(...reports) {
  const history = new LineHistory(blockedStorage());
  for (const line of ["open notes w", "open log a", "ls", "cat 'my file'"]) history.add(line);
  const editor = new LineEditor(history);
  for (const key of reports.flatMap(decodeKeys)) editor.press(key);
  return (editor.searchPrompt ?? "") + show(editor.line);
}

describe("the line editor", () => {
  const cases = {
    "moves by characters": [["abc", LEFT, ctrl("b"), ctrl("b"), LEFT, RIGHT, ctrl("f")], "ab|c"],
    "moves to the start": [["abc", ctrl("a"), "x", "\x1b[H"], "|xabc"],
    "moves to the end": [["abc", ctrl("a"), ctrl("e"), "x", LEFT, "\x1b[F", RIGHT], "abcx|"],
    "moves by words": [
      ["one twö.three", alt("b"), "\x1b[1;5D", alt("b"), alt("f"), "\x1b[1;5C"],
      "one twö|.three",
    ],
    "deletes on both sides": [["abcde", LEFT, LEFT, LEFT, "\x7f", DELETE, ctrl("d")], "a|e"],
    "cuts to the start": [["abc", LEFT, ctrl("u")], "|c"],
    "cuts to the end and yanks": [["abc", LEFT, ctrl("k"), ctrl("a"), ctrl("y")], "c|ab"],
    "cuts an argument": [["cat a.txt ", ctrl("w")], "cat |"],
    "cuts words": [["cat a.txt", alt("\x7f"), ctrl("a"), alt("d")], "| a."],
    "yanks cuts in a row as one": [["a b c", ctrl("w"), ctrl("w"), ctrl("y"), ctrl("y")], "a b cb c|"],
    "transposes": [["sl", ctrl("t")], "ls|"],
    "undoes": [["a", "b", ctrl("u"), "c", "d", ctrl("_"), ctrl("_")], "ab|"],
    "inserts the last argument": [["rm ", alt(".")], "rm 'my file'|"],
    "steps through the history": [[UP, ctrl("p"), UP, ctrl("n")], "ls|"],
    "keeps the new line while in the history": [["new", UP, UP, DOWN, DOWN, DOWN], "new|"],
    "searches backwards": [[ctrl("r"), "op", "en", ctrl("r")], "(reverse-i-search)'open': |open notes w"],
    "says when a search fails": [[ctrl("r"), "log", "z"], "(failed reverse-i-search)'logz': open |log a"],
    "shortens a search": [[ctrl("r"), "lo", "\x7f"], "(reverse-i-search)'l': cat 'my fi|le'"],
    "edits what a search found": [[ctrl("r"), "log", ctrl("e"), "+"], "open log a+|"],
    "steps on from what a search found": [[ctrl("r"), "log", UP], "open notes w|"],
    "abandons a search": [["mine", ctrl("r"), "log", ctrl("g")], "mine|"],
    "inserts nothing for unknown keys": [[
      "a",
      "\x1b[15~",
      "\x1b",
      "\x1bOP",
      "\x1b[2~",
      "\x1b[1;2A",
      alt("x"),
      alt("\x1b"),
      "\0",
      "b",
    ], "ab|"],
    "takes a pasted tab as text": [["\x1b[200~a\tb\x1b[201~"], "a\tb|"],
    "takes a paste that holds its own end marker as text": [
      ["\x1b[200~a\x1b[201~\x15\x1b[201~"],
      "a\x1b[201~\x15|",
    ],
  };
  for (const [behaviour, [keys, expected]] of Object.entries(cases)) {
    it(behaviour, () => expect(edit(...keys)).toBe(expected));
  }

  for (const character of ["漢", "e\u0301\u0323", "👩‍👩‍👧‍👦", "👍🏽", "🇳🇴", "❤️", "\u1112\u1161\u11ab"]) {
    it(`moves over and deletes ${character} as one character`, () => {
      const text = character.repeat(3);
      expect(edit(text, LEFT, LEFT, RIGHT)).toBe(`${character}${character}|${character}`);
      expect(edit(text, LEFT, "\x7f", DELETE)).toBe(`${character}|`);
    });
  }
});

describe("the history", () => {
  function sharedStorage(items = new Map()) {
    return new SafeStorage((): any => ({
      getItem: (key) => items.get(key),
      setItem: (key, value) => items.set(key, value),
    }));
  }

  it("keeps the lines of two terminals that share a store, while each recalls its own", () => {
    const storage = sharedStorage();
    const [one, two] = [new LineHistory(storage), new LineHistory(storage)];
    one.add("a");
    two.add("b");
    one.add("c");
    one.add("c");
    expect(one.lines).toEqual(["a", "c"]);
    expect(new LineHistory(storage).lines).toEqual(["a", "b", "c"]);
  });

  it("starts afresh from a damaged store", () => {
    for (const stored of ["{", "7", "[null]"]) {
      expect(new LineHistory(sharedStorage(new Map([["threados.history", stored]]))).lines).toEqual([]);
    }
  });
});

describe("completion", () => {
  it("adds one space after the only match", () => {
    expect(show(complete(new Line("cat no"), { start: 4, words: ["notes"] }))).toBe("cat notes |");
    expect(show(complete(new Line("cp no b", 5), { start: 3, words: ["notes"] }))).toBe("cp notes |b");
  });

  it("adds what all matches share, but never half a character or half an escape", () => {
    expect(show(complete(new Line("m"), { start: 0, words: ["my😀", "my😁"] }))).toBe("my|");
    expect(show(complete(new Line("m"), { start: 0, words: ["my\\ a", "my\\&"] }))).toBe("my|");
    expect(complete(new Line("my"), { start: 0, words: ["my1", "my2"] })).toBeUndefined();
  });

  it("lists matches in aligned columns", () => {
    expect(tabulate(["a", "漢字", "c"], 12)).toBe("a     c\n漢字");
  });
});
