import { describe, it } from "#bdd";
import { expect } from "#expect";
import * as fc from "fast-check";
import { writeEscapes } from "../../core/shell/escapes.ts";
import { FileDecoder, fileText } from "../../core/text/file_text.ts";
import { linkIn } from "../../core/text/links.ts";
import { escapeBytes, escapeLines, ranges, StreamEscaper, utf8 } from "../../core/text/mod.ts";
import { wrap } from "../../core/text/wrap.ts";

const nasty = fc.array(
  fc.oneof(fc.uint8Array({ maxLength: 3 }), fc.string({ unit: "binary", maxLength: 2 }).map(utf8)),
)
  .map((pieces) => Uint8Array.from(pieces.flatMap((piece) => [...piece])));

describe("a user's text file", () => {
  const TEXT = "café 語 😀 \ufffd\r\n";
  const utf16 = () => Buffer.from(`\ufeff${TEXT}`, "utf16le");

  it("is UTF-8, or UTF-16 with a mark, wherever its bytes are cut", () => {
    for (const bytes of [utf8(TEXT), utf8(`\ufeff${TEXT}\x1a`), utf16(), utf16().swap16()]) {
      expect(fileText(bytes)).toBe(TEXT);
      for (let at = 0; at <= bytes.length; at++) {
        const decoder = new FileDecoder();
        const start = decoder.decode(bytes.subarray(0, at), { stream: true });
        expect(start + decoder.decode(bytes.subarray(at), { stream: false })).toBe(TEXT);
      }
    }
  });

  it("keeps a Ctrl-Z that is not at its end, wherever its bytes are cut", () => {
    const bytes = utf8("a\x1ab\x1a\nc\n\x1a\r\n");
    for (let at = 0; at <= bytes.length; at++) {
      const decoder = new FileDecoder();
      const start = decoder.decode(bytes.subarray(0, at), { stream: true });
      expect(start + decoder.decode(bytes.subarray(at), { stream: false })).toBe("a\x1ab\x1a\nc\n");
    }
  });

  it("is never guessed at or patched", () => {
    const unreadable = {
      "Windows-1252": Buffer.from("café\n", "latin1"),
      "UTF-8, cut short": utf8("é").subarray(0, 1),
      "UTF-16 without a mark": Buffer.from("ls\n", "utf16le"),
      "UTF-16, cut short": utf16().subarray(0, -1),
      "half a pair": Buffer.from("\ufeff\ud83da", "utf16le"),
      "UTF-32": Uint8Array.of(0xff, 0xfe, 0, 0, 0x61, 0, 0, 0),
    };
    expect(Object.keys(unreadable).filter((how) => fileText(unreadable[how]) !== undefined)).toEqual([]);
  });
});

describe("wrapping", () => {
  it("breaks a text at spaces, and within a word only if no line can hold it", () => {
    expect(wrap("one two  three", { columns: 11, lead: "- " })).toEqual(["- one two", "  three"]);
    expect(wrap("a 0123456789 b", { columns: 8, indent: 2 })).toEqual(["a 012345", "  6789 b"]);
    expect(wrap("語語語 語", { columns: 4 })).toEqual(["語語", "語", "語"]);
  });

  it("keeps the pieces of a list whole, and indents a long one less", () => {
    const pieces = ["0123456789", "a b", "c d", "0123456"];
    expect(wrap(pieces, { columns: 8, indent: 2 })).toEqual(["0123456789", "  a b", "  c d", " 0123456"]);
  });
});

describe("escaping", () => {
  it("shows controls, reordering marks and bad bytes, and keeps newline, tab and text", () => {
    expect(escapeBytes(utf8("\x1b[2J\r\x7f\u009b\u202e é\n\t"))).toBe(
      "\\x1b[2J\\x0d\\x7f\\xc2\\x9b\\xe2\\x80\\xae é\n\t",
    );
    expect(escapeBytes(Uint8Array.of(0xff, 0xc3, 0xa9, 0xed, 0xa0, 0x80, 0xc3))).toBe(
      "\\xffé\\xed\\xa0\\x80\\xc3",
    );
  });

  it("gives the same text wherever the bytes are cut, with no control in it, and write reads it back", async () => {
    const property = fc.property(nasty, fc.nat(), (bytes, cut) => {
      const escaper = new StreamEscaper();
      const at = cut % (bytes.length + 1);
      const shown = escaper.push(bytes.subarray(0, at)) + escaper.push(bytes.subarray(at)) + escaper.end();
      expect(shown).toBe(escapeBytes(bytes));
      expect(shown).not.toMatch(/[^\P{Cc}\n\t]/u);
      if (!bytes.includes(92)) expect(writeEscapes(shown)).toEqual(bytes);
    });
    await fc.assert(property, { seed: 430, numRuns: 2000 });
  });
});

describe("ranges", () => {
  it("joins neighbours, and counts what it leaves out", () => {
    expect(ranges([4, 5, 6, 9, 8])).toBe("4-6, 9, 8");
    expect(ranges([1, 3, 5, 7], 2)).toBe("1, 3 and 2 more");
    expect(ranges([1, 3, 5, 6, 7, 9], 2)).toBe("1, 3 and 4 more");
    expect(ranges([1, 2, 3], 2, 1003)).toBe("1-3 and 1,000 more");
    expect(ranges([])).toBe("");
  });
});

describe("text from Windows", () => {
  it("shows a person no mark at a line's end, wherever it is cut, and any other carriage return", () => {
    const bytes = utf8("a\r\nb\rc\r\r\n\r");
    for (let cut = 0; cut <= bytes.length; cut++) {
      const escaper = new StreamEscaper(escapeLines);
      expect(escaper.push(bytes.subarray(0, cut)) + escaper.push(bytes.subarray(cut)) + escaper.end())
        .toBe("a\nb\\x0dc\\x0d\n\\x0d");
    }
  });
});

describe("a pasted link", () => {
  const link = `http://lab.example:8430/r/a/#key=${"0f".repeat(16)}`;
  const PASTES = [
    `Join link: ${link}`,
    `<${link}>`,
    `“${link}”`,
    `(see ${link}).`,
    `${link}Viewer link: http://b/`,
  ];

  for (const paste of PASTES) it(`is found in ${paste}`, () => expect(linkIn(paste)).toBe(link));

  it("keeps the last mark of a key that was set by hand", () => {
    expect(linkIn("localhost:8430/#key=go!")).toBe("#key=go!");
  });
});
