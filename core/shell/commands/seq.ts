// Counts, for loops and for filling files.

import { plainWord } from "../../text/lookalikes.ts";
import { quote } from "../../text/mod.ts";
import { type Command, command } from "../command.ts";
import { UsageError } from "../errors.ts";
import { PIECE } from "../limits.ts";
import { flag, many, one, wordOption } from "../params.ts";
import { bytesOf } from "../raw_text.ts";

const MAX_DIGITS = 64;

/** It stays text, because -w keeps the width that was typed. */
const numeral = one("NUMBER", (text) => {
  const plain = plainWord(text);
  if (/^[+-]?\d+$/.test(plain) && plain.replace(/^[+-]/, "").length <= MAX_DIGITS) {
    return plain.replace("+", "");
  }
  throw new UsageError(`NUMBER is a whole number of at most ${MAX_DIGITS} digits, not ${quote(text)}`);
});

export const seq: Command = command({
  name: "seq",
  summary: "print a row of whole numbers",
  details: "seq LAST counts from 1. The other forms are seq FIRST LAST and seq FIRST STEP LAST.",
  params: {
    isPadded: flag("-w", "with zeros in front, to the same width"),
    separator: wordOption("-s", "TEXT", "between the numbers, in place of a newline"),
    numerals: { ...many(numeral), most: 3 },
  },
  async *run({ isPadded, separator = "\n", numerals }) {
    const first = numerals.length > 1 ? numerals[0] : "1";
    const last = numerals.at(-1)!;
    const [step, end] = [numerals.length > 2 ? BigInt(numerals[1]) : 1n, BigInt(last)];
    if (step === 0n) throw new UsageError("a step of 0 never reaches the last number");
    const width = isPadded ? Math.max(first.length, last.length) : 0;
    const isInRange = (value: bigint) => step > 0n ? value <= end : value >= end;
    let text = "";
    for (let value = BigInt(first); isInRange(value); value += step) {
      text += value < 0n ? `-${`${-value}`.padStart(width - 1, "0")}` : `${value}`.padStart(width, "0");
      text += isInRange(value + step) ? separator : "\n";
      if (text.length < PIECE) continue;
      yield bytesOf(text);
      text = "";
    }
    yield bytesOf(text);
  },
});
