// Runs a race as its user has asked, under every order or under one, and gathers all that is to be told.

import { atOnce, inTurns, type Work } from "../../base/work.ts";
import { SystemError } from "../../fs/errors.ts";
import { grouped, plural } from "../../text/mod.ts";
import { type Fact, type Labels, labelsOf, sentenceOf } from "./labels.ts";
import { Endless, GaveUp } from "./limits.ts";
import { type Host, Race } from "./race.ts";
import type { RaceMove } from "./run.ts";
import { type Found, runOrder, type Schedule } from "./schedule.ts";
import { Search } from "./search.ts";
import type { Start } from "./start.ts";

export interface Group {
  label: Fact[];
  /** They differ only in errors, status and return values. Those that differ the most come first. */
  outcomes: (Found & { variant: Fact[] })[];
}

export interface RaceResult extends Omit<Labels, "groups"> {
  groups: Group[];
  /** Some outcomes that only repeat or reorder the errors and return values of others are left out. */
  hasMoreVariants?: boolean;
  /** Why the list is not complete, if it is not. */
  gaveUp?: string;
  /** If the only reason is that some orders have no end: the start of such an order. */
  endless?: Schedule;
  wasInterrupted?: boolean;
  /** Of a search. */
  stateCount?: number;
  /** Of the one order that was asked for. */
  moves?: RaceMove[];
}

/** Of one group, in a list that people read. */
export const VARIANTS_LISTED = 4;

export function outcomesIn({ groups }: RaceResult): Found[] {
  return groups.flatMap(({ outcomes }) => outcomes);
}

const PROGRESS_MS = 2000;

/** More could not be labelled or sorted without a pause. */
const MOST_AFTER_INTERRUPT = 100;
const MOST_SORTED = 2000;

export async function findingsOf(
  start: Start,
  host: Host & { showProgress(text: string): void },
  schedule?: Schedule,
): Promise<RaceResult> {
  let [search, shownAt] = [undefined as Search | undefined, performance.now()];
  const takeTurn = () => {
    if (search && performance.now() - shownAt > PROGRESS_MS) {
      shownAt = performance.now();
      const found = `${plural(search.outcomes.length, "outcome")} in ${grouped(search.stateCount)} states`;
      host.showProgress(`${found} so far; Ctrl-C stops the search`);
    }
    return host.takeTurn();
  };
  const race = await Race.prepare(start, { ...host, takeTurn });
  try {
    if (schedule) {
      const { found, moves } = await runOrder(race, schedule);
      return { ...await labelled([found], host), moves };
    }
    await (search = new Search(race)).run();
    const { outcomes, stateCount, hasMoreVariants } = search;
    return { ...await labelled(outcomes, host), stateCount, hasMoreVariants };
  } catch (error) {
    const wasInterrupted = error instanceof SystemError && error.code === "EINTR";
    if (!wasInterrupted && !(error instanceof GaveUp)) throw error;
    const outcomes = (search?.outcomes ?? []).slice(0, wasInterrupted ? MOST_AFTER_INTERRUPT : undefined);
    const gaveUp = wasInterrupted ? "the search was interrupted" : error.message;
    return {
      ...await labelled(outcomes, wasInterrupted ? undefined : host),
      gaveUp,
      endless: error instanceof Endless ? error.schedule : undefined,
      wasInterrupted,
      hasMoreVariants: search?.hasMoreVariants,
    };
  }
}

async function labelled(found: Found[], host?: Host): Promise<RaceResult> {
  if (found.length === 0) return { groups: [], shared: [], isCut: false };
  return host ? await inTurns(labelling(found), () => host.takeTurn()) : atOnce(labelling(found));
}

function* labelling(found: Found[]): Work<RaceResult> {
  const members: Found[][] = [];
  for (const group of Map.groupBy(found, ({ group }) => group).values()) {
    members.push(yield* mostTellingFirst(group));
  }
  const labels = yield* labelsOf(members);
  const groups = labels.groups.map(({ label, variants }, i) => ({
    label,
    outcomes: members[i].map((outcome, j) => ({ ...outcome, variant: variants[j] })),
  }));
  if (groups.length > MOST_SORTED) return { ...labels, groups };
  const collator = new Intl.Collator("en", { numeric: true });
  const texts = new Map(groups.map((group) => [group, sentenceOf(group.label)]));
  const hasDeadlock = ({ outcomes: [{ deadlock }] }: Group) => Number(Boolean(deadlock));
  groups.sort((a, b) => hasDeadlock(a) - hasDeadlock(b) || collator.compare(texts.get(a)!, texts.get(b)!));
  return { ...labels, groups };
}

/** One for each status, then one for each set of errors, and then the rest. A list shows only the first few. */
function* mostTellingFirst(group: Found[]): Work<Found[]> {
  const lengthOf = ({ stderr, returned }: Found) => stderr.length + returned.length;
  const sorted = group.toSorted((a, b) => a.status - b.status || lengthOf(a) - lengthOf(b));
  const [byStatus, byErrors] = [new Map<number, Found>(), new Map<string, Found>()];
  for (const outcome of sorted) {
    const errors = [...new Set(outcome.stderr.split("\n"))].sort().join("\n");
    if (!byStatus.has(outcome.status)) byStatus.set(outcome.status, outcome);
    if (!byErrors.has(errors)) byErrors.set(errors, outcome);
    yield;
  }
  return [...new Set([...byStatus.values(), ...byErrors.values(), ...sorted])];
}
