// Makes a failing script as short and as small as it can be while it still fails in the same way.

import { BLOCK_SIZE } from "../../disk/block_device.ts";
import { isAlike, lastOf, type Mismatch } from "./judge.ts";
import { lengthOf, type Move, PRELUDE } from "./moves.ts";
import type { PlannedMove } from "./plan.ts";
import { type CheckRule, DIRECT_BYTES } from "./rule.ts";
import { rulesOf } from "./rules.ts";

/** The sizes at which a file system starts to do something else. */
const SIZES = [1, 2, BLOCK_SIZE, BLOCK_SIZE + 1, DIRECT_BYTES, DIRECT_BYTES + 1];

const MOST_TRIES = 60;

interface Shrinking {
  /** Plans a script without the moves that touch a rule which is not `allowed`. */
  planWithin(script: Move[], allowed: CheckRule[]): Promise<PlannedMove[]>;
  firstMismatch(moves: PlannedMove[]): Promise<Mismatch | undefined>;
  /** There is no point in going on. */
  isSettled(mismatch: Mismatch): boolean;
}

export async function shrink(
  start: Mismatch,
  { planWithin, firstMismatch, isSettled }: Shrinking,
): Promise<Mismatch> {
  let [best, tries] = [start, 0];
  const tried = new Set([keyOf(start.moves)]);
  const scriptOf = () => best.moves.map(({ move }) => move);

  async function improves(script: Move[]): Promise<boolean> {
    if (tries >= MOST_TRIES || isSettled(best)) return false;
    // A rule that was not touched before might bring in another fault.
    const moves = await planWithin(script, rulesOf(best.moves));
    const [last, key] = [moves.at(-1)!, keyOf(moves)];
    if (last.move !== script.at(-1) || last.expected.isRefusal !== lastOf(best).expected.isRefusal) {
      return false;
    }
    if (tried.has(key)) return false;
    tried.add(key);
    tries++;
    const found = await firstMismatch(moves);
    if (!found || !isAlike(found, best)) return false;
    best = found;
    return true;
  }

  async function dropRuns(length: number, stride: number): Promise<void> {
    for (
      let end = best.moves.length - 1;
      end - length >= PRELUDE;
      end = Math.min(end - stride, best.moves.length - 1)
    ) {
      if (await improves(scriptOf().toSpliced(end - length, length))) end -= length - stride;
    }
  }

  let before;
  while (before !== best) {
    before = best;
    const name = lastOf(best).facts.file?.name;
    await improves(
      best.moves.filter(({ move }, i, all) => !("name" in move) || move.name === name || i === all.length - 1)
        .map(({ move }) => move),
    );
    for (let length = best.moves.length >> 1; length > 3; length >>= 1) await dropRuns(length, length);
    for (const length of [1, 2, 3]) await dropRuns(length, 1);
    for (const from of new Set(scriptOf().flatMap((move) => lengthOf(move) ?? []))) {
      const hint = (best.wrongByte ?? lastOf(best).reply.value) + 1;
      for (
        const to of [...SIZES, hint, hint + BLOCK_SIZE].filter((to) => to > 0 && to < from).sort((a, b) =>
          a - b
        )
      ) {
        if (await improves(scriptOf().map((move) => lengthOf(move) === from ? resized(move, to) : move))) {
          break;
        }
      }
    }
    await improves(
      scriptOf().map((move) =>
        move.call === "open" ? { ...move, isComputed: false, mustBeLowest: false } : move
      ),
    );
  }
  return best;
}

function resized(move: Move, length: number): Move {
  return move.call === "write"
    ? { ...move, data: move.data.subarray(0, length) }
    : move.call === "read"
    ? { ...move, length }
    : move;
}

function keyOf(moves: PlannedMove[]): string {
  return JSON.stringify(
    moves.map(({ move }) => ({
      ...move,
      data: lengthOf(move),
      isComputed: "isComputed" in move && move.isComputed,
      mustBeLowest: "mustBeLowest" in move && move.mustBeLowest,
    })),
  );
}
