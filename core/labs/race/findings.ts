// Runs a race as its user has asked, under every order or under one, and gathers all that is to be told.

import { SystemError } from "../../fs/errors.ts";
import { grouped, plural } from "../../text.ts";
import { atOnce, inTurns } from "../../work.ts";
import { type Fact, type Labels, labelsOf, sentenceOf } from "./labels.ts";
import { Endless, GaveUp } from "./limits.ts";
import { type Host, Race } from "./race.ts";
import type { Move } from "./run.ts";
import { type Found, runOrder, type Schedule } from "./schedule.ts";
import { Search } from "./search.ts";
import type { Start } from "./start.ts";

export interface Findings extends Omit<Labels, "own"> {
  outcomes: (Found & { label: Fact[] })[];
  /** Why the list is not complete, if it is not. */
  gaveUp?: string;
  /** If the only reason is that some orders have no end: the start of such an order. */
  endless?: Schedule;
  wasInterrupted?: boolean;
  /** Of a search. */
  stateCount?: number;
  /** Of the one order that was asked for. */
  moves?: Move[];
  /** The error messages that do not depend on the order, and so point to a slip in the program. */
  errors: string[];
  /** The program's own, if it has only one order. */
  status?: number;
}

const PROGRESS_MS = 2000;
const ORDERS_COMPARED = 5;

/** More could not be labelled or sorted without a pause. */
const MOST_AFTER_INTERRUPT = 100;
const MOST_SORTED = 2000;

export async function findingsOf(
  start: Start,
  host: Host & { showProgress(text: string): void },
  schedule?: Schedule,
): Promise<Findings> {
  let [search, shownAt] = [undefined as Search | undefined, performance.now()];
  const takeTurn = () => {
    if (search && performance.now() - shownAt > PROGRESS_MS) {
      shownAt = performance.now();
      const found = `${plural(search.outcomes.size, "outcome")} in ${grouped(search.stateCount)} states`;
      host.showProgress(`${found} so far; Ctrl-C stops the search`);
    }
    return host.takeTurn();
  };
  const race = await Race.prepare(start, { ...host, takeTurn });
  try {
    if (schedule) {
      const { found, moves, run } = await runOrder(race, schedule);
      const status = moves.length === 0 ? run.status : undefined;
      return { ...await labelled([found], host), moves, errors: status ? linesOf(run.errors) : [], status };
    }
    await (search = new Search(race)).run();
    const [outcomes, { stateCount }] = [[...search.outcomes.values()], search];
    race.liftDeadline();
    return {
      ...await labelled(outcomes, host),
      ...await slipsIn(race, { outcomes, latest: search.latestEnd }),
      stateCount,
    };
  } catch (error) {
    const wasInterrupted = error instanceof SystemError && error.code === "EINTR";
    if (!wasInterrupted && !(error instanceof GaveUp)) throw error;
    const outcomes = [...search?.outcomes.values() ?? []].slice(
      0,
      wasInterrupted ? MOST_AFTER_INTERRUPT : undefined,
    );
    const gaveUp = wasInterrupted ? "the search was interrupted" : error.message;
    return {
      ...await labelled(outcomes, wasInterrupted ? undefined : host),
      gaveUp,
      endless: error instanceof Endless ? error.schedule : undefined,
      wasInterrupted,
      errors: [],
    };
  }
}

async function labelled(
  found: Found[],
  host?: Host,
): Promise<Pick<Findings, "outcomes" | "shared" | "isCut">> {
  if (found.length === 0) return { outcomes: [], shared: [], isCut: false };
  const { own, ...rest } = host
    ? await inTurns(labelsOf(found), () => host.takeTurn())
    : atOnce(labelsOf(found));
  const outcomes = found.map((outcome, i) => ({ ...outcome, label: own[i] }));
  if (found.length > MOST_SORTED) return { ...rest, outcomes };
  const collator = new Intl.Collator("en", { numeric: true });
  const texts = new Map(own.map((label) => [label, sentenceOf(label)]));
  outcomes.sort((a, b) =>
    Number(Boolean(a.deadlock)) - Number(Boolean(b.deadlock)) ||
    collator.compare(texts.get(a.label)!, texts.get(b.label)!)
  );
  return { ...rest, outcomes };
}

/** Errors are no part of an outcome. But a misspelt command must not pass for a race that has been repaired. */
async function slipsIn(
  race: Race,
  { outcomes, latest }: { outcomes: Found[]; latest: Schedule },
): Promise<Pick<Findings, "errors" | "status">> {
  const [{ schedule }] = outcomes;
  const { run } = await runOrder(race, schedule);
  let errors = linesOf(run.errors);
  if (schedule.length === 0) return { errors, status: run.status };
  // Beside the other outcomes, an order far from the first: the loser of a lock is then another thread.
  const others = [...outcomes.slice(1, ORDERS_COMPARED).map(({ schedule }) => schedule), latest];
  for (const other of others) {
    if (errors.length === 0) break;
    const also = linesOf((await runOrder(race, other)).run.errors);
    errors = errors.filter((line) => also.includes(line));
  }
  return { errors };
}

function linesOf(text: string): string[] {
  return [...new Set(text.split("\n").filter(Boolean))];
}
