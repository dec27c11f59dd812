// A state of the whole race, and one way to get there. It is made of parts that many situations share.

import type { KnownState, NumberedCall } from "./known_states.ts";
import type { NumberedPiece, Variant } from "./variants.ts";

export interface Situation {
  readonly kernel: KnownState;
  /** It is empty when the program has ended. */
  readonly threads: ThreadState[];
  /** The output so far, without errors and return values. */
  readonly printed: { readonly number: number; readonly size: number } | undefined;
  readonly variant: Variant;
  readonly status: number | undefined;
  /** What the latest call has printed, and the return values after it. */
  readonly pieces: readonly NumberedPiece[];
  readonly previous: Situation | undefined;
  /** The thread that has made the latest call. */
  readonly tid: number;
  readonly callCount: number;
}

/** A thread, after all that it has learned. */
export interface ThreadState {
  readonly number: number;
  readonly tid: number;
  /** It has none while it waits. */
  readonly call: NumberedCall | undefined;
  /** By the news that it gets. */
  readonly next: Map<string, Reaction>;
}

/** What a thread does between two calls. */
export interface Reaction {
  /** What it becomes unless it is done, and any thread that it starts. */
  readonly threads: ThreadState[];
  readonly returned: readonly NumberedPiece[];
  /** The line's, if that has ended in this thread. */
  readonly status?: number;
}

export function callsAt({ threads }: Situation): NumberedCall[] {
  const calls = [];
  for (const { call } of threads) if (call) calls.push(call);
  return calls;
}

export function threadAt({ threads }: Situation, tid: number): ThreadState | undefined {
  return threads.find((thread) => thread.tid === tid);
}

/** Situations with the same key have the same futures. Their variants may differ, but have the same repertoire. */
export function keyOfSituation({ kernel, printed, status, variant, threads }: Situation): string {
  const numbers = [kernel.number, printed?.number, status, variant.repertoire];
  for (const { number } of threads) numbers.push(number);
  return numbers.join();
}

/** The situations that lead to this one, and itself. Those before `from` are left out. */
export function pathTo(situation: Situation, from = 0): Situation[] {
  const path = [];
  for (let at: Situation | undefined = situation; at && at.callCount >= from; at = at.previous) path.push(at);
  return path.reverse();
}

export function piecesAt(situation: Situation): NumberedPiece[] {
  const all = [];
  for (const { pieces } of pathTo(situation)) for (const piece of pieces) all.push(piece);
  return all;
}

/** Situations with the same key look the same to a user if they agree in this. */
export function screenAt(situation: Situation): string {
  const pieces = piecesAt(situation).filter(({ kind }) => kind !== "error");
  return [situation.variant.errors, ...pieces.map(({ number }) => number)].join();
}
