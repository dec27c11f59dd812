// Runs a planned script on their kernel, and compares each answer with what ours expects.

import { PRELUDE } from "./moves.ts";
import type { PlannedMove } from "./plan.ts";
import type { JavaReply, RunOptions, Subject } from "./subject.ts";

export interface Mismatch {
  /** The script up to the move that went wrong, and their reply to each. */
  moves: PlannedMove[];
  replies: JavaReply[];
  /** If the run was traced: their disk before the first move whose accesses are listed. */
  start?: Uint8Array;
  symptom: "throws" | "exits" | "hangs" | "value" | "bytes";
  /** For wrong bytes: the first, counted in the buffer. */
  wrongByte?: number;
}

export interface JudgeOptions extends RunOptions {
  /** The index of the first move to trace. */
  tracesFrom?: number;
}

/** The boot and the format are long, and are traced only if the fault is there. */
export function firstTraced(moves: PlannedMove[]): number {
  return Math.min(PRELUDE, moves.length - 1);
}

export function lastOf({ moves, replies }: Mismatch): PlannedMove & { reply: JavaReply } {
  return { ...moves.at(-1)!, reply: replies.at(-1)! };
}

/** Yields each mismatch. The run goes on for as long as more are asked for, but not after a crash. */
export async function* mismatchesIn(
  moves: PlannedMove[],
  { subject, tracesFrom, ...options }: JudgeOptions & { subject: Subject },
): AsyncGenerator<Mismatch> {
  const replies: JavaReply[] = [];
  const variables = new Map<number, number>();
  let [ofParent, ofChild] = [new Set<number>(), new Set<number>()];
  let start: Uint8Array | undefined;
  subject.begin(options);
  for (const { move, expected, facts } of moves) {
    if (replies.length === tracesFrom) start = await subject.trace();
    const fd = "fd" in move ? move.isNumber ? move.fd : variables.get(move.fd)! : -1;
    const reply = await subject.make(move, fd);
    const held = move.byChild ? ofChild : ofParent;
    const isTaken = move.call === "open" && held.has(reply.value);
    if (move.call === "open" && facts.value >= 0) variables.set(move.as, reply.value);
    if (move.call === "open" && reply.value >= 0) held.add(reply.value);
    if (move.call === "close") held.delete(fd);
    if (move.call === "exec") ofChild = new Set(ofParent);
    if (move.call === "boot") ofParent = new Set();
    replies.push(reply);

    const wrongByte = expected.bytes?.findIndex((byte, i) => byte !== reply.bytes?.[i]) ?? -1;
    const soFar = () => ({ moves: moves.slice(0, replies.length), replies: [...replies], start });
    if (reply.crash) {
      const { kind } = reply.crash;
      return yield { ...soFar(), symptom: kind === "throws" || kind === "exits" ? kind : "hangs" };
    }
    if (isTaken || !expected.accepts(reply.value, reply.bytes)) yield { ...soFar(), symptom: "value" };
    else if (wrongByte >= 0) yield { ...soFar(), symptom: "bytes", wrongByte };
    if (expected.ends?.(reply.value)) return;
  }
}

export function isAlike(one: Mismatch, other: Mismatch): boolean {
  const [a, b] = [lastOf(one), lastOf(other)];
  const thrown = ({ reply }: typeof a) =>
    [reply.crash?.detail.split(":")[0], reply.crash?.stack[0]?.method].join();
  return one.symptom === other.symptom && a.move.call === b.move.call &&
    (one.symptom !== "throws" || thrown(a) === thrown(b));
}
