// Outcomes in a few words each. What they all have in common is said once, and a long text is shown from where
// the outcomes begin to differ.

import { excerpt } from "../../shell/raw_text.ts";
import { escapeLine, hex } from "../../text.ts";
import type { Work } from "../../work.ts";
import type { Outcome } from "./outcome.ts";

/** Such as `count =` and `2`, or `prints` and `"A\n"`. */
export type Fact = [lead: string, value: string];

export interface Labels {
  shared: Fact[];
  /** One for each outcome. */
  own: Fact[][];
  /** A text was too long to be shown whole. */
  isCut: boolean;
}

export const DEADLOCK = "deadlock:";

const LONGEST_TEXT = 200;
const CONTEXT = 16;
const MOST_FACTS = 8;

/** What needs no quotes. */
const PLAIN_WORD = /^[\w.+-]{1,64}$/;
const PLAIN_LINE = /^[\w.+-]{1,63}\n$/;

/** No file has this name. */
const STDOUT = "";

function textsOf({ stdout, files }: Outcome): Map<string, string | null> {
  return new Map([...stdout === "" ? [] : [[STDOUT, stdout] as const], ...files]);
}

export function* labelsOf(outcomes: Outcome[]): Work<Labels> {
  const first = textsOf(outcomes[0]);
  const shared = new Set(first.keys());
  /** For each name, the start that all its texts have. */
  const starts = new Map<string, string>();
  for (const outcome of outcomes) {
    const texts = textsOf(outcome);
    for (const name of shared) if (texts.get(name) !== first.get(name)) shared.delete(name);
    for (const [name, text] of texts) {
      starts.set(name, commonStart(starts.get(name) ?? text ?? "", text ?? ""));
    }
    yield;
  }

  let isCut = false;
  const factsOf = (texts: Map<string, string | null>, { areShared }: { areShared: boolean }) => {
    const chosen = [...texts].filter(([name]) => shared.has(name) === areShared);
    isCut ||= chosen.length > MOST_FACTS || chosen.some(([, text]) => (text ?? "").length > LONGEST_TEXT);
    const facts = chosen.slice(0, MOST_FACTS)
      .map(([name, text]) => factOf(name, { text, from: areShared ? 0 : starts.get(name)!.length }));
    return chosen.length > MOST_FACTS
      ? [...facts, ["and", `${chosen.length - MOST_FACTS} more`] as Fact]
      : facts;
  };
  const own: Fact[][] = [];
  for (const outcome of outcomes) {
    const facts = factsOf(textsOf(outcome), { areShared: outcomes.length === 1 });
    if (outcome.deadlock) facts.push([DEADLOCK, escapeLine(outcome.deadlock)]);
    const isEmpty = outcomes.length === 1 || shared.size === 0;
    own.push(
      facts.length > 0 ? facts : [["", isEmpty ? "prints nothing, and changes no file" : "nothing else"]],
    );
    yield;
  }
  return { shared: outcomes.length > 1 ? factsOf(first, { areShared: true }) : [], own, isCut };
}

export function sentenceOf(facts: Fact[]): string {
  return facts.map((fact) => fact.join(" ").trimStart()).join(", ");
}

function factOf(name: string, { text, from }: { text: string | null; from: number }): Fact {
  if (text === null) return [`${escapeLine(name)} is`, "deleted"];
  const start = text.length > LONGEST_TEXT ? Math.max(0, from - CONTEXT) : 0;
  const shown = `${start > 0 ? "…" : ""}${excerpt(text.slice(start), LONGEST_TEXT)}`;
  const quoted = `"${escapeLine(shown.replace(SLIPPERY, escaped)).toWellFormed()}"`;
  if (name === STDOUT) return ["prints", PLAIN_LINE.test(text) ? text.trimEnd() : quoted];
  return [`${escapeLine(name)} =`, PLAIN_WORD.test(text) ? text : quoted];
}

/** A backslash, which could pass for an escape, and what stands for a byte that is no UTF-8. */
const SLIPPERY = /[\\\udc80-\udcff]/gu;

function escaped(char: string): string {
  return char === "\\" ? "\\\\" : `\\x${hex(char.charCodeAt(0) & 0xff)}`;
}

function commonStart(a: string, b: string): string {
  if (b.startsWith(a)) return a;
  let length = 0;
  while (a[length] === b[length]) length++;
  return a.slice(0, length);
}
