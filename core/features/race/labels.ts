// Outcomes in a few words each. What they all have in common is said once, and a long text is shown from where
// the outcomes begin to differ.

import type { Work } from "../../base/work.ts";
import { excerpt } from "../../shell/raw_text.ts";
import { escapeLine, hex } from "../../text/mod.ts";
import type { Outcome } from "./outcome.ts";

/** Such as `count =` and `2`, or `prints` and `"A\n"`. */
export type Fact = [lead: string, value: string, isDeadlock?: true];

export interface Labels {
  shared: Fact[];
  /** For each group its label, and what tells each of its outcomes from the others. One that is alone needs nothing. */
  groups: { label: Fact[]; variants: Fact[][] }[];
  /** A text was too long to be shown whole. */
  isCut: boolean;
}

const LONGEST_TEXT = 200;
const CONTEXT = 16;
const MOST_FACTS = 8;

/** What needs no quotes. */
const PLAIN_WORD = /^[\w.+-]{1,64}$/;
const PLAIN_LINE = /^[\w.+-]{1,63}\n$/;

/** No file has this name. */
const STDOUT = "";

/** What the outcomes of a group can differ in, beside their return values. */
const SIDES = ["stderr", "status"] as const;
type Side = typeof SIDES[number];

function textsOf({ output, files }: Outcome): Map<string, string | null> {
  return new Map([...output === "" ? [] : [[STDOUT, output] as const], ...files]);
}

export function* labelsOf(groups: Outcome[][]): Work<Labels> {
  const [[first]] = groups;
  const firstTexts = textsOf(first);
  const shared = new Set(firstTexts.keys());
  /** For each name, the start that all its texts have. */
  const starts = new Map<string, string>();
  for (const [outcome] of groups) {
    const texts = textsOf(outcome);
    for (const name of shared) if (texts.get(name) !== firstTexts.get(name)) shared.delete(name);
    for (const [name, text] of texts) {
      starts.set(name, commonStart(starts.get(name) ?? text ?? "", text ?? ""));
    }
    yield;
  }

  let isCut = false;
  const factsOf = (outcome: Outcome, { areShared }: { areShared: boolean }) => {
    const chosen = [...textsOf(outcome)].filter(([name]) => shared.has(name) === areShared);
    isCut ||= chosen.length > MOST_FACTS || chosen.some(([, text]) => (text ?? "").length > LONGEST_TEXT);
    const facts = chosen.slice(0, MOST_FACTS)
      .map(([name, text]) => factOf(name, { text, from: areShared ? 0 : starts.get(name)!.length }));
    return chosen.length > MOST_FACTS
      ? [...facts, ["and", `${chosen.length - MOST_FACTS} more`] as Fact]
      : facts;
  };
  const remarkable = (outcome: Outcome, sides: Side[]) =>
    sides.filter((side) => outcome[side]).map((side) => sideFactOf(outcome, side, 0));

  const all = groups.flat();
  const isOneGroup = groups.length === 1;
  const sharedSides = SIDES.filter((side) => agree(all, side));
  const sharedFacts = isOneGroup
    ? []
    : [...factsOf(first, { areShared: true }), ...remarkable(first, sharedSides)];
  const labelled: Labels["groups"] = [];
  for (const group of groups) {
    const [outcome] = group;
    const label = factsOf(outcome, { areShared: isOneGroup });
    if (outcome.deadlock) label.push(["deadlock:", escapeLine(outcome.deadlock), true]);
    label.push(
      ...remarkable(
        outcome,
        SIDES.filter((side) => agree(group, side) && (isOneGroup || !sharedSides.includes(side))),
      ),
    );
    if (label.length === 0) label.push(sharedFacts.length > 0 ? ["", "nothing else"] : nothingIn(group));
    isCut ||= group.some(({ stderr }) => errorsIn(stderr).length > LONGEST_TEXT);
    labelled.push({ label, variants: group.length > 1 ? yield* variantsOf(group) : [[]] });
    yield;
  }
  return { shared: sharedFacts, groups: labelled, isCut };
}

function agree(outcomes: Outcome[], key: keyof Outcome): boolean {
  return outcomes.every((outcome) => `${outcome[key]}` === `${outcomes[0][key]}`);
}

function nothingIn([{ returned }, another]: Outcome[]): Fact {
  return [
    "",
    `prints ${another ? "nothing else" : returned ? "only return values" : "nothing"}, and changes no file`,
  ];
}

function* variantsOf(group: Outcome[]): Work<Fact[][]> {
  const sides = SIDES.filter((side) => !agree(group, side));
  const showsReturned = sides.length === 0 || !(agree(group, "returnedByThread") || agree(group, "returned"));
  let [errors, returned] = [errorsIn(group[0].stderr), group[0].returned];
  for (const outcome of group) {
    [errors, returned] = [
      commonStart(errors, errorsIn(outcome.stderr)),
      commonStart(returned, outcome.returned),
    ];
    yield;
  }
  const variants = [];
  for (const outcome of group) {
    const facts = sides.map((side) => sideFactOf(outcome, side, errors.length));
    variants.push(showsReturned ? [returnedFactOf(outcome, returned.length), ...facts] : facts);
    yield;
  }
  return variants;
}

function sideFactOf({ stderr, status }: Outcome, side: Side, from: number): Fact {
  if (side === "status") return ["status", `${status}`];
  return stderr === "" ? ["", "no error"] : ["error", quoted(errorsIn(stderr), from)];
}

function returnedFactOf(outcome: Outcome, from: number): Fact {
  return outcome.returned === "" ? ["", "no return value"] : ["returns", valuesIn(outcome, from)];
}

/** Such as `3 0 -1`. */
export function valuesIn({ returned }: Outcome, from = 0): string {
  return shortened(returned.trimEnd().replaceAll("\n", " "), from);
}

/** A line that is repeated is given once, with its count. */
function errorsIn(stderr: string): string {
  const lines = stderr.replace(/\n$/, "").split("\n");
  const stretches = [];
  for (let first = 0, end = 1; first < lines.length; first = end++) {
    while (lines[end] === lines[first]) end++;
    stretches.push(end - first > 1 ? `${lines[first]} [${end - first} times]` : lines[first]);
  }
  return stretches.join("\n");
}

export function sentenceOf(facts: Fact[]): string {
  return facts.map(([lead, value]) => `${lead} ${value}`.trimStart()).join(", ");
}

function factOf(name: string, { text, from }: { text: string | null; from: number }): Fact {
  if (text === null) return [`${escapeLine(name)} is`, "deleted"];
  if (name === STDOUT) return ["prints", PLAIN_LINE.test(text) ? text.trimEnd() : quoted(text, from)];
  return [`${escapeLine(name)} =`, PLAIN_WORD.test(text) ? text : quoted(text, from)];
}

function quoted(text: string, from: number): string {
  return `"${escapeLine(shortened(text, from).replace(SLIPPERY, escaped)).toWellFormed()}"`;
}

/** A long text starts a little before `from`. */
function shortened(text: string, from: number): string {
  const start = text.length > LONGEST_TEXT ? Math.max(0, from - CONTEXT) : 0;
  return `${start > 0 ? "…" : ""}${excerpt(text.slice(start), LONGEST_TEXT)}`;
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
