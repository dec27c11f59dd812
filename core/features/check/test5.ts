// Our own Test5 as a script: it is run on our kernel, and its calls are noted. Ours compares more than the course's,
// so the rest is left unjudged, and the score is the one that the student sees.

import type { Call } from "../../kernel/call.ts";
import { Kernel } from "../../kernel/kernel.ts";
import type { ResultOf } from "../../kernel/perform.ts";
import { type ExecOptions, type Program, SysLib } from "../../kernel/syslib.ts";
import { Checklist } from "../../programs/checklist.ts";
import { runTest5 } from "../../programs/test5.ts";
import type { Mismatch } from "./judge.ts";
import { BOOT, type Move } from "./moves.ts";

const FIRST_FD = 3;

/** The steps in which the course's Test5 looks at what these calls return. It looks at every `open` and `read`. */
const JUDGED: Partial<Record<Move["call"], number[]>> = {
  format: [],
  delete: [],
  close: [17],
  write: [3, 4, 10, 11, 17],
  seek: [7, 14],
};
const LOWEST_IN = [2, 9];

/** The child gives up if this step goes wrong, and never comes to the next. */
const CHILD_READS = 18;

export interface Test5Score {
  passed: number;
  of: number;
  wrong: number[];
  /** The crash that ended it. */
  end?: { step: number; symptom: Mismatch["symptom"] | "eats all memory" };
}

export function test5Score({ of, wrong, end }: Omit<Test5Score, "passed">): Test5Score {
  const reached = end ? end.step - 1 : of;
  const lost = new Set([...wrong, ...wrong.includes(CHILD_READS) ? [CHILD_READS + 1] : []]);
  const counted = [...lost].filter((step) => step <= reached);
  return { passed: reached - counted.length, of, wrong: counted, end };
}

/** The moves of each step. */
export async function test5Steps(): Promise<Move[][]> {
  const steps: Move[][] = [];
  const parent = Kernel.boot().spawn();

  class Noted extends SysLib {
    override exec(program: Program, options?: ExecOptions): number {
      return super.exec((child, args) => program(new Noted(child.kernel, child.tcb), args), options);
    }

    protected override make<Made extends Call>(call: Made): ResultOf<Made["call"]> {
      const lowestFree = this.tcb.ftEnt.indexOf(null, FIRST_FD);
      const move = moveOf(call, { lowestFree, step: steps.length });
      const isUnjudged = move && JUDGED[move.call]?.includes(steps.length) === false;
      if (move) steps.at(-1)!.push({ ...move, byChild: this.tcb !== parent.tcb, isUnjudged });
      return super.make(call);
    }
  }

  const examiner = { began: () => steps.push(steps.length === 0 ? [BOOT] : []), compared() {}, ended() {} };
  await runTest5(new Checklist(new Noted(parent.kernel, parent.tcb), examiner));
  return steps;
}

function moveOf(call: Call, { lowestFree, step }: { lowestFree: number; step: number }): Move | undefined {
  switch (call.call) {
    case "open":
      return { ...call, as: lowestFree - FIRST_FD, mustBeLowest: LOWEST_IN.includes(step) };
    case "read":
      return { call: "read", fd: call.fd - FIRST_FD, length: call.length };
    case "write":
    case "seek":
    case "close":
      // The course's is content if a write to a closed file writes nothing.
      return call.fd < FIRST_FD ? undefined : { ...call, fd: call.fd - FIRST_FD, mayGiveZero: true };
    case "format":
    case "delete":
      return call;
    case "rawread":
      return call.block === 0 ? { call: "rawread" } : undefined;
    case "exec":
    case "exit":
      return { call: call.call };
  }
}
