// A schedule says which thread makes each call, from the first moment at which two can. `3x2,4` is two calls of
// thread 3 and then one of thread 4. After its end, the threads take one call each in turn.

import { waitText } from "../../kernel/wait.ts";
import { UsageError } from "../../shell/errors.ts";
import { plainWord } from "../../text/lookalikes.ts";
import { escapeLine, grouped, plural, quote, some } from "../../text/mod.ts";
import { GaveUp, LIMITS } from "./limits.ts";
import type { Outcome } from "./outcome.ts";
import type { Race } from "./race.ts";
import type { Racer } from "./racer.ts";
import { type RaceMove, Run } from "./run.ts";

/** One tid for each call. */
export type Schedule = number[];

export interface Found extends Outcome {
  schedule: Schedule;
}

/** The schedule of a program that leaves no choice. */
const EMPTY = "none";

/** By then the threads that can end have most likely done so. */
const MOVES_TO_SETTLE = 300;

export function scheduleText(schedule: Schedule): string {
  const stretches: string[] = [];
  for (let first = 0, end = 1; first < schedule.length; first = end++) {
    while (schedule[end] === schedule[first]) end++;
    stretches.push(end - first > 1 ? `${schedule[first]}x${end - first}` : `${schedule[first]}`);
  }
  return stretches.join(",") || EMPTY;
}

export function parseSchedule(given: string): Schedule {
  const text = plainWord(given).trim().toLowerCase();
  const schedule: Schedule = [];
  for (const stretch of text === EMPTY ? [] : text.split(/[,\s]+/)) {
    const [, tid, count = "1"] = stretch.match(/^(\d{1,9})(?:[x×]([1-9]\d{0,8}))?$/) ?? [];
    if (!tid) {
      throw new UsageError(
        `a SCHEDULE such as 3x2,4 is two calls of thread 3 and then one of thread 4; ${quote(given)} is none`,
      );
    }
    if (schedule.length + Number(count) > LIMITS.calls) {
      throw new UsageError(`the SCHEDULE is too long; the limit is ${grouped(LIMITS.calls)} calls`);
    }
    schedule.push(...new Array(Number(count)).fill(Number(tid)));
  }
  return schedule;
}

/** What a schedule is followed on. */
type Movable = Pick<Run, "calls" | "racers" | "move">;

/** Makes the calls before the first choice. */
export async function goToFirstChoice(run: Movable): Promise<void> {
  while (run.calls.length === 1) await run.move(run.calls[0].tid);
}

/** Runs to the end, and returns the moves from the first choice on. Throws a UsageError if the schedule does not fit. */
export async function follow(run: Movable, given: Schedule, mostMoves = Infinity): Promise<RaceMove[]> {
  await goToFirstChoice(run);
  const taken: RaceMove[] = [];
  while (taken.length < given.length || (run.calls.length > 0 && taken.length < mostMoves)) {
    const tids = run.calls.map(({ tid }) => tid);
    const tid: number = given[taken.length] ?? tids.find((tid) => tid > (taken.at(-1)?.tid ?? 0)) ?? tids[0];
    if (!tids.includes(tid)) throw misfit(run, { tid, number: taken.length + 1 });
    taken.push(await run.move(tid));
  }
  return taken;
}

/** Runs one order with the real shell, from the start. */
export async function runOrder(
  race: Race,
  given: Schedule,
): Promise<{ found: Found; moves: RaceMove[] }> {
  const run = await Run.begin(race);
  await run.proceed();
  const moves = await follow(run, given);
  return { found: { ...run.outcome(), schedule: moves.map(({ tid }) => tid) }, moves };
}

/** For a schedule after which no order leads to an end. It throws GaveUp, which says where the threads stay. */
export async function runForEver(race: Race, schedule: Schedule): Promise<never> {
  const run = await Run.begin(race);
  await run.proceed();
  if (schedule.length > 0) await follow(run, schedule, schedule.length);
  for (let i = 0; i < MOVES_TO_SETTLE && run.calls.length > 0; i++) {
    await run.move(run.calls[i % run.calls.length].tid);
  }
  if (run.calls.length === 0) run.outcome();
  const loops = run.calls.map(({ tid }) => `${run.racers.get(tid)!.whereabouts} goes round a loop for ever`);
  throw new GaveUp(`it never ends: ${some(loops, 2)}`);
}

function misfit(run: Movable, { tid, number }: { tid: number; number: number }): UsageError {
  const problem = `call ${number} of the schedule is for thread ${tid}, which ${
    hindranceOf(run.racers.get(tid))
  }`;
  return new UsageError(`${problem}; ${whoCanGo(run, number - 1)}`);
}

function hindranceOf(racer: Racer | undefined): string {
  if (!racer) return "has not started";
  const { waiting } = racer.tcb;
  return waiting ? `waits in ${escapeLine(waitText(waiting))}` : "has ended";
}

function whoCanGo({ calls }: Movable, movesMade: number): string {
  if (calls.length === 1) return `only thread ${calls[0].tid} can go`;
  if (calls.length > 1) return `threads ${some(calls.map(({ tid }) => `${tid}`))} can go`;
  return movesMade === 0
    ? "the program leaves no choice"
    : `the program is over after ${plural(movesMade, "call")}`;
}
