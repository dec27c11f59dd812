// Commands that make text: echo, as dash has it and with the -e of other shells, and yes and seq, which fill files.

import { plainWord } from "../../text/lookalikes.ts";
import { quote } from "../../text/mod.ts";
import { type Command, command } from "../command.ts";
import { UsageError } from "../errors.ts";
import { echoEscapes, writeEscapes } from "../escapes.ts";
import { PIECE } from "../limits.ts";
import { withNewline } from "../lines.ts";
import { flag, many, one, optional, text, wordOption } from "../params.ts";
import { bytesOf } from "../raw_text.ts";

export const echo: Command = command({
  name: "echo",
  summary: "print its words",
  details: "It understands escapes such as \\n and \\t without -e, as dash does.",
  params: {
    bare: flag("-n", "add no newline"),
    escapes: flag("-e", "understand \\n, \\t, \\\\ and \\xNN"),
    text: optional(text("TEXT")),
  },
  onlyFlag: /^-(n|e|ne|en)$/,
  isBuiltIn: true,
  run({ bare, escapes, text = "" }) {
    if (escapes) return writeEscapes(bare ? text : `${text}\n`);
    const { bytes, isCut } = echoEscapes(text);
    return bare || isCut ? bytes : withNewline(bytes);
  },
});

export const yes: Command = command({
  name: "yes",
  summary: "print a line again and again",
  details: "yes | head -c 6000 > big makes a file of 6,000 bytes.",
  params: { text: optional(text("TEXT")) },
  async *run({ text = "y" }, invocation) {
    const piece = bytesOf(`${text}\n`.repeat(Math.ceil(PIECE / (text.length + 1))));
    invocation.reserve().resize(piece.length);
    while (true) yield piece;
  },
});

const MAX_DIGITS = 64;

/** It stays text, because -w keeps the width that was typed. */
const numeral = one("NUMBER", (text) => {
  const plain = plainWord(text);
  if (new RegExp(`^[+-]?\\d{1,${MAX_DIGITS}}$`).test(plain)) return plain.replace("+", "");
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
