// What a page gets of a race, so that it can run any order by itself: a timeline without steps, which has the start.

import CRC32 from "crc-32";
import type { SavedScope } from "../../shell/language/scope.ts";
import type { Place } from "../../shell/language/syntax.ts";
import { excerpt } from "../../shell/raw_text.ts";
import { packHead, type Timeline, unpackTimeline } from "../../timeline/timeline.ts";
import type { Work } from "../../work.ts";
import type { Findings } from "./findings.ts";
import type { Fact } from "./labels.ts";
import type { Outcome } from "./outcome.ts";
import { scheduleText } from "./schedule.ts";
import { FIRST_TID, type Start } from "./start.ts";

export interface OfferedOutcome {
  digest: number;
  label: Fact[];
  schedule: string;
}

export interface Offer {
  title: string;
  start: Start;
  outcomes: OfferedOutcome[];
  /** How many the race has found. */
  outcomeCount: number;
  /** The outcomes are those of a search, and not that of one order. */
  isSearch: boolean;
  isComplete: boolean;
  /** A schedule after which no order ends, if the search has found one. */
  endless?: string;
}

interface Packed extends Omit<Offer, "title" | "start">, Omit<Start, "state" | "scope"> {
  scope: Omit<SavedScope, "functions">;
  /** Their syntax trees, as JSON. */
  functions: [string, string][];
}

const MOST_OUTCOMES = 200;
const LONGEST_LINE = 200;

export function digestOf({ key }: Outcome): number {
  return CRC32.str(key);
}

export function* packOffer(
  title: string,
  { start, findings }: { start: Start; findings: Findings },
): Work<Uint8Array> {
  const { state, scope: { functions, ...scope }, ...command } = start;
  const race: Packed = {
    ...command,
    scope,
    functions: [],
    outcomes: [],
    outcomeCount: findings.outcomes.length,
    isSearch: !findings.moves,
    isComplete: !findings.gaveUp || findings.endless !== undefined,
    endless: findings.endless?.length ? scheduleText(findings.endless) : undefined,
  };
  for (const [name, body] of functions) {
    race.functions.push([name, JSON.stringify(body, withOwnLineOnly())]);
    yield;
  }
  for (const found of findings.outcomes.slice(0, MOST_OUTCOMES)) {
    race.outcomes.push({
      digest: digestOf(found),
      label: found.label,
      schedule: scheduleText(found.schedule),
    });
    yield;
  }
  const head = { title, role: state.threads[FIRST_TID].role, first: 1, position: 0, state, race };
  return yield* packHead(head);
}

export function unpackOffer(packed: Uint8Array): Offer {
  const { title, state, race } = unpackTimeline(packed) as Timeline & { race?: Packed };
  if (!race) {
    throw new Error("Cannot show the race: its terminal has run something else since. Run it again.");
  }
  const { line, place, scope, functions, ...rest } = race;
  const parsed = functions.map(([name, body]): SavedScope["functions"][0] => [name, JSON.parse(body)]);
  return { ...rest, title, start: { state, line, place, scope: { ...scope, functions: parsed } } };
}

/** Each place in a syntax tree refers to the whole text, which JSON would repeat each time. */
function withOwnLineOnly(): (key: string, value: unknown) => unknown {
  const linesOf = new Map<string, string[]>();
  return (key, value) => {
    if (key !== "place") return value;
    const { source = "", ...place } = value as Place;
    if (!linesOf.has(source)) linesOf.set(source, source.split("\n"));
    return { ...place, source: excerpt(linesOf.get(source)![place.line - 1] ?? "", LONGEST_LINE) };
  };
}
