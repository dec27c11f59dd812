// The options of `set` and `sh`.

import { plainWord } from "../../text/lookalikes.ts";
import { escapeLine } from "../../text/mod.ts";
import { UsageError } from "../errors.ts";

const NAMES = { e: "errexit", f: "noglob", u: "nounset", x: "xtrace" } as const;

export type Option = keyof typeof NAMES;

const OPTIONS = Object.keys(NAMES) as Option[];

interface OptionsRead {
  /** True for `-e`, and false for `+e`. */
  changes: Map<Option, boolean>;
  /** Those of `otherLetters` that were given. */
  others: string;
  /** The words behind the options. Undefined if there are none, and no `--` either. */
  rest: string[] | undefined;
}

export function readOptions(words: string[], otherLetters = ""): OptionsRead {
  const read: OptionsRead = { changes: new Map(), others: "", rest: undefined };
  let at = 0;
  for (let word; /^[-+][^-]/.test(word = plainWord(words[at] ?? "")); at++) {
    for (const letter of word.slice(1)) {
      const name = letter === "o" ? words[++at] ?? "" : undefined;
      const option = OPTIONS.find((option) =>
        name === undefined ? option === letter : NAMES[option] === name
      );
      if (option) read.changes.set(option, word[0] === "-");
      else if (otherLetters.includes(letter)) read.others += letter;
      else throw noSuchOption(`${word[0]}${letter} ${name ?? ""}`.trim());
    }
  }
  // A word processor makes one long dash of two hyphens.
  const mark = /^[–—]$/.test(words[at] ?? "") ? "--" : plainWord(words[at] ?? "");
  if (/^--./.test(mark)) throw noSuchOption(mark);
  if (mark === "--" || mark === "-") at++;
  if (mark === "--" || at < words.length) read.rest = words.slice(at);
  return read;
}

function noSuchOption(option: string): UsageError {
  return new UsageError(
    `this shell has no set ${escapeLine(option.slice(0, 64))}; its options are -e, -f, -u and -x`,
  );
}
