// Which parts of a room's history someone may look back at: what they could have seen as it happened, and what was
// presented to the class. A moment has the number of the step that led to it.

import { explain } from "../inspect/explain.ts";
import { plural } from "../text/mod.ts";
import { Fold, type Numbered, spanOf } from "./fold.ts";
import { publicStep } from "./rights.ts";

/** Of the stretches, and of the single steps. The oldest are forgotten. */
const MOST_PRESENTED = 256;

/** The moments from one to another, with the steps between them. */
export interface Period {
  from: number;
  to: number;
}

export class Presented {
  readonly stretches: Period[] = [];
  /** Those that the lecturer went back to. The class was shown the moment after each, and not the one before. */
  readonly steps: Set<number> = new Set();

  add(stretch: Period): Period {
    if (this.stretches.push(stretch) > MOST_PRESENTED) this.stretches.shift();
    return stretch;
  }

  addStep(number: number): void {
    this.steps.delete(number);
    if (this.steps.add(number).size > MOST_PRESENTED) this.steps.delete(this.steps.values().next().value!);
  }
}

export class Sight {
  /** The operator's. */
  static readonly ALL: Sight = new Sight(0, new Presented());
  /** The earliest moment in it. */
  readonly start: number;
  readonly #stretches: Period[];
  readonly #steps: Set<number>;

  /** `arrival` is the moment at which its owner first came. */
  constructor(readonly arrival: number, { stretches, steps }: Presented) {
    this.#stretches = [{ from: arrival, to: Infinity }, ...stretches.filter(({ from }) => from < arrival)];
    this.#steps = new Set(steps);
    this.start = Math.min(...this.#stretches.map(({ from }) => from), ...steps);
  }

  hasMoment(number: number): boolean {
    return this.#steps.has(number) || this.#stretches.some(({ from, to }) => from <= number && number <= to);
  }

  hasAll(moments: Period): boolean {
    return this.#stretches.some(({ from, to }) => from <= moments.from && moments.to <= to);
  }

  /** Whether its owner may be told what that step did. */
  hasStep(number: number): boolean {
    return this.#steps.has(number) || this.#stretches.some(({ from, to }) => from < number && number <= to);
  }
}

/** Lets through the steps that lie within a sight, and folds those that lie between two parts of it. */
export class Sieve {
  readonly #sight: Sight;
  #hasStarted = false;
  #hidden: Fold | undefined;

  constructor(sight: Sight) {
    this.#sight = sight;
  }

  /** Lets these steps through unread, if all of them would pass as they are. Returns whether it has. */
  passWhole({ first, last }: { first: number; last: number }): boolean {
    const passes = !this.#hidden && this.#sight.hasAll({ from: first - 1, to: last });
    this.#hasStarted ||= passes;
    return passes;
  }

  /** Give it the steps in order. */
  pass(steps: Numbered[]): Numbered[] {
    return steps.flatMap(([number, step]): Numbered[] => {
      const sight = this.#sight;
      const [isSeen, isTold] = [sight.hasMoment(number), sight.hasStep(number)];
      const followsSeen = sight.hasMoment(number - spanOf(step));
      this.#hasStarted ||= followsSeen;
      if (followsSeen && isTold) return [[number, step]];
      if (this.#hasStarted) (this.#hidden ??= new Fold()).add(step);
      // Before the first moment there is nothing to differ from, so only the step's sentence is given.
      else if (isTold) this.#hidden = new Fold().add({ ...step, image: undefined, writes: [], tables: [] });
      if (!isSeen || !this.#hidden) return [];
      const fold = this.#hidden.toStep(isTold ? () => explain(publicStep(step)) : notShown);
      this.#hidden = undefined;
      return [[number, fold]];
    });
  }
}

function notShown(count: number): string {
  return `This passes over ${plural(count, "step")} from before you came.`;
}
