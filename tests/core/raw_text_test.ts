import { describe, it } from "#bdd";
import { expect } from "#expect";
import { bytesOf, textOf } from "../../core/shell/raw_text.ts";
import { seeded } from "../support/kernel.ts";

describe("a word", () => {
  it("gives back the bytes that it was made from, whole characters and stray bytes alike", () => {
    const below = seeded(1);
    const pieces = [[97], [0xc3, 0xa9], [0xef, 0xbf, 0xbd], [0xf0, 0x9f, 0x92, 0xa9], [0x80], [0xff], [
      0xe2,
      0x82,
    ]];
    for (let i = 0; i < 500; i++) {
      const bytes = Uint8Array.from(Array.from({ length: 6 }, () => pieces[below(pieces.length)]).flat());
      expect([...bytesOf(textOf(bytes))]).toEqual([...bytes]);
    }
  });
});
