// The faults that were found so far, and whether another failure is one of them again. One bug is one finding.

import { isAlike, lastOf, type Mismatch } from "./judge.ts";
import { PRELUDE } from "./moves.ts";
import { placesOf } from "./places.ts";
import type { PlannedMove } from "./plan.ts";
import type { CheckRule } from "./rule.ts";
import { BOOT_RULE, RULES, rulesOf } from "./rules.ts";
import type { JavaProgram } from "./subject.ts";

export interface JavaFault {
  rule: CheckRule;
  /** Its shortest script, replayed on a fresh boot with all accesses to the disk. */
  mismatch: Mismatch;
  failsTest5?: boolean;
}

/** A thread that spins or fills the heap costs a new JVM each time. */
const MOST_RUNAWAYS = 4;

export class KnownFaults {
  readonly all: JavaFault[] = [];
  readonly #runaways = new Map<JavaFault, number>();

  constructor(readonly program: JavaProgram) {}

  add(mismatch: Mismatch): JavaFault {
    const fault = this.same(mismatch) ?? { rule: rulesOf(mismatch.moves).at(-1)!, mismatch };
    if (!this.all.includes(fault)) this.all.push(fault);
    return fault;
  }

  metAgain(fault: JavaFault, mismatch: Mismatch): JavaFault {
    if (runsAway(mismatch)) this.#runaways.set(fault, (this.#runaways.get(fault) ?? 0) + 1);
    return fault;
  }

  /** The first move that touches the rule of a fault which has run away too often to be tried again. */
  inTheWayOf(moves: PlannedMove[]): { fault: JavaFault; at: number } | undefined {
    const costly = this.all.filter((fault) => this.#runaways.get(fault)! >= MOST_RUNAWAYS);
    for (const [at, { move, facts }] of moves.entries()) {
      const fault = at >= PRELUDE && costly.find(({ rule }) => rule.touches(move, facts));
      if (fault) return { fault, at };
    }
  }

  of(rule: CheckRule | undefined): JavaFault | undefined {
    return this.all.find((fault) => fault.rule === rule);
  }

  /** One that breaks the same rule, or crashes in the same place. A limit may have a crash of its own there. */
  same(mismatch: Mismatch): JavaFault | undefined {
    const [site, touched] = [this.#siteOf(mismatch), rulesOf(mismatch.moves)];
    const suspects = this.all.filter(({ rule }) =>
      touched.includes(rule) || !lastOf(mismatch).expected.isRefusal
    );
    return suspects.find((fault) => site && site === this.#siteOf(fault.mismatch)) ?? this.of(touched.at(-1));
  }

  /**
   * A fault whose rule the script touches may be the cause. Before a script `isShortest` it may not need what is
   * broken, so a move that is about a later rule is looked into.
   */
  behind(mismatch: Mismatch, { isShortest }: { isShortest: boolean }): JavaFault | undefined {
    const { reply, expected } = lastOf(mismatch);
    const [touched, own] = [rulesOf(mismatch.moves), rulesOf(mismatch.moves.slice(-1))];
    return this.all.findLast(({ rule, mismatch: known }) => {
      const { symptom } = known;
      if (isShortest && [mismatch, known].every(countsTooMuch)) return true;
      if (!touched.includes(rule) || rule.isOnlyAValue) return false;
      if (!isShortest && (reply.crash || RULES.indexOf(rule) < RULES.indexOf(own.at(-1)!))) return false;
      // Only a damaged disk explains a crash, and a crash explains only other trouble in the same kind of move.
      if (reply.crash) return symptom === "bytes" && !expected.isRefusal;
      return symptom === "value" || symptom === "bytes" ||
        (isShortest && own.includes(rule) && rule !== BOOT_RULE);
    });
  }

  /** A run can go on after a wrong value that is known, unless that is a descriptor or stands for bytes. */
  excuses(mismatch: Mismatch): boolean {
    const [{ call }, own] = [lastOf(mismatch).move, rulesOf(mismatch.moves.slice(-1))];
    return mismatch.symptom === "value" && call !== "open" && call !== "read" &&
      this.all.some((fault) => isAlike(fault.mismatch, mismatch) && own.includes(fault.rule));
  }

  #siteOf(mismatch: Mismatch): string | undefined {
    const { crash } = lastOf(mismatch).reply;
    const [first] = placesOf(crash?.stack ?? [], this.program);
    // Where in a loop it was caught is a matter of chance.
    return first && `${mismatch.symptom} ${first.method} ${!runsAway(mismatch) && first.line}`;
  }
}

function runsAway(mismatch: Mismatch): boolean {
  const kind = lastOf(mismatch).reply.crash?.kind;
  return kind === "loops" || kind === "eats";
}

/** A `write` that returns the position or the size does so under many rules. */
function countsTooMuch(mismatch: Mismatch): boolean {
  const { move, reply } = lastOf(mismatch);
  return move.call === "write" && reply.value > move.data.length;
}
