// Makes a failing script as short and as small as it can be while it still fails in the same way.

import { BLOCK_SIZE } from "../../disk/block_device.ts";
import { isAlike, lastOf, type Mismatch } from "./judge.ts";
import { lengthOf, type Move, PRELUDE } from "./moves.ts";
import type { PlannedMove } from "./plan.ts";
import { type CheckRule, DIRECT_BYTES } from "./rule.ts";
import { rulesOf } from "./rules.ts";

/** The sizes at which a file system starts to do something else. */
const SIZES = [1, 2, BLOCK_SIZE, BLOCK_SIZE + 1, DIRECT_BYTES, DIRECT_BYTES + 1];

const PLAIN_NAMES = ["f", "g", "h"];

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

  /** From the end, since what stands there is most often needed by nothing. */
  async function dropRuns(length: number, stride: number): Promise<void> {
    let start = best.moves.length - 1 - length;
    while (start >= PRELUDE) {
      const isDropped = await improves(scriptOf().toSpliced(start, length));
      start = Math.min(start - (isDropped ? length : stride), best.moves.length - 1 - length);
    }
  }

  /** A write and the read that checks it shrink together. */
  async function resize(from: number): Promise<void> {
    const hint = (best.wrongByte ?? lastOf(best).reply.value) + 1;
    const sizes = [...SIZES, hint, hint + BLOCK_SIZE].filter((size) => size > 0 && size < from);
    for (const to of sizes.sort((a, b) => a - b)) {
      if (await improves(scriptOf().map((move) => lengthOf(move) === from ? resized(move, to) : move))) {
        return;
      }
    }
  }

  let before;
  while (before !== best) {
    before = best;
    await improves(withOneFile(best));
    for (let length = best.moves.length >> 1; length > 3; length >>= 1) await dropRuns(length, length);
    for (const length of [1, 2, 3]) await dropRuns(length, 1);
    for (const length of new Set(scriptOf().flatMap((move) => lengthOf(move) ?? []))) await resize(length);
    await improves(scriptOf().map(withPlainOpen));
  }
  await improves(plainlyNamed(scriptOf()));
  return best;
}

function withOneFile(mismatch: Mismatch): Move[] {
  const { move: last, facts } = lastOf(mismatch);
  return mismatch.moves.map(({ move }) => move)
    .filter((move) => move === last || !("name" in move) || move.name === facts.file?.name);
}

function withPlainOpen(move: Move): Move {
  return move.call === "open" ? { ...move, isComputed: undefined, mustBeLowest: undefined } : move;
}

/** The files become f, g and h, and the variables count from the first. */
function plainlyNamed(script: Move[]): Move[] {
  const names = [...new Set(script.flatMap((move) => "name" in move ? [move.name] : []))];
  const variables = [...new Set(script.flatMap((move) => "as" in move ? [move.as] : []))];
  return script.map((move) => ({
    ...move,
    ..."name" in move && names.length <= PLAIN_NAMES.length &&
      { name: PLAIN_NAMES[names.indexOf(move.name)] },
    ..."as" in move && { as: variables.indexOf(move.as) },
    ..."fd" in move && !move.isNumber && { fd: variables.indexOf(move.fd) },
  }));
}

function resized(move: Move, length: number): Move {
  if (move.call === "write") return { ...move, data: move.data.subarray(0, length) };
  return move.call === "read" ? { ...move, length } : move;
}

function keyOf(moves: PlannedMove[]): string {
  return JSON.stringify(moves.map(({ move }) => ({ ...move, data: lengthOf(move) })));
}
