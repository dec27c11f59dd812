// What a page gets of a race, so that it can run any order by itself: a timeline without steps, which has the start.

import { timelineOf } from "../../timeline/timeline.ts";
import CRC32 from "crc-32";
import type { Work } from "../../base/work.ts";
import type { SavedScope } from "../../shell/language/scope.ts";
import type { Place } from "../../shell/language/syntax.ts";
import { excerpt } from "../../shell/raw_text.ts";
import { packHead, type Timeline, unpackTimeline } from "../../timeline/timeline.ts";
import { outcomesIn, type RaceResult, VARIANTS_LISTED } from "./findings.ts";
import type { Fact } from "./labels.ts";
import { keysWithinGroup, type Outcome } from "./outcome.ts";
import { scheduleText } from "./schedule.ts";
import { FIRST_TID, type Start } from "./start.ts";

export interface OfferedOutcome {
  digest: number;
  likeness: number;
  /** Outcomes with the same group have the same label, and each has its own variant. */
  group: number;
  label: Fact[];
  variant: Fact[];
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
  hasMoreVariants?: boolean;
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

/** What tells an outcome from the others. Its `likeness` leaves out which thread has printed which return value. */
export function digestsOf(outcome: Outcome): Pick<OfferedOutcome, "digest" | "likeness" | "group"> {
  const group = CRC32.str(outcome.group);
  const [key] = keysWithinGroup(outcome);
  const loosely = JSON.stringify([outcome.status, outcome.stderr, outcome.returned.split("\n").sort()]);
  return { group, digest: CRC32.str(key, group), likeness: CRC32.str(loosely, group) };
}

/** The one of the list that an order has reached. The search does not tell apart what looks the same to a user. */
export function findAmong(outcomes: OfferedOutcome[], reached: Outcome): OfferedOutcome | undefined {
  const { digest, likeness } = digestsOf(reached);
  return outcomes.find((each) => each.digest === digest) ??
    outcomes.find((each) => each.likeness === likeness);
}

export function* packOffer(
  title: string,
  { start, findings }: { start: Start; findings: RaceResult },
): Work<Uint8Array> {
  const { state, scope: { functions, ...scope }, ...command } = start;
  const race: Packed = {
    ...command,
    scope,
    functions: [],
    outcomes: [],
    outcomeCount: outcomesIn(findings).length,
    isSearch: !findings.moves,
    isComplete: !findings.gaveUp || findings.endless !== undefined,
    hasMoreVariants: findings.hasMoreVariants,
    endless: findings.endless?.length ? scheduleText(findings.endless) : undefined,
  };
  for (const [name, body] of functions) {
    race.functions.push([name, JSON.stringify(body, withOwnLineOnly())]);
    yield;
  }
  for (const { label, outcomes } of findings.groups) {
    for (const found of outcomes.slice(0, Math.min(VARIANTS_LISTED, MOST_OUTCOMES - race.outcomes.length))) {
      race.outcomes.push({
        ...digestsOf(found),
        label,
        variant: found.variant,
        schedule: scheduleText(found.schedule),
      });
      yield;
    }
  }
  const head = { ...timelineOf(state, [], { title, role: state.threads[FIRST_TID].role }), race };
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
