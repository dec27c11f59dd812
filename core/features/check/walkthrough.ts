// What the report's page shows: for each finding its calls, and two timelines with a step for each call.

import { writesBetween } from "../../fsck/differences.ts";
import { USUAL_RULES } from "../../kernel/rules.ts";
import { idleState } from "../../kernel/state.ts";
import type { Step } from "../../kernel/step.ts";
import { captionStep, packTimeline, timelineOf } from "../../timeline/timeline.ts";
import type { CheckFinding, CheckReport } from "./findings.ts";
import { inBrief } from "./java_text.ts";
import { firstTraced } from "./judge.ts";
import { accessClues, type Clue, imageAfter, servedReads } from "./places.ts";
import { plan } from "./plan.ts";
import { headline } from "./report.ts";
import type { JavaProgram } from "./subject.ts";

export interface Walkthrough {
  headline: string;
  notes: string[];
  findings: WalkedFinding[];
}

export interface WalkedFinding extends Pick<CheckFinding, "summary" | "source" | "clues"> {
  calls: { text: string; expected: string; got: string; accesses: Clue[] }[];
  /** Packed. A finding without a script has none. */
  disks?: { theirs: Uint8Array; ours: Uint8Array };
}

export async function walkthroughOf(report: CheckReport): Promise<Walkthrough> {
  const findings = [];
  for (const finding of report.findings) findings.push(await walk(finding, report.program));
  return { headline: headline(report), notes: report.notes, findings };
}

async function walk(finding: CheckFinding, program: JavaProgram): Promise<WalkedFinding> {
  const { summary, source, clues, fault, expected, got, calls: [text] } = finding;
  if (!fault) return { summary, source, clues, calls: [{ text, expected, got, accesses: [] }] };
  const { moves, replies, start } = fault.mismatch;
  const first = firstTraced(moves);
  const [theirs, ours] = [new DiskFilm(imageAfter([], start)), new DiskFilm(imageAfter([]))];
  let [index, read] = [0, [] as number[]];
  let stopListening = () => {};
  await plan(moves.map(({ move }) => move), {
    watch(kernel) {
      if (index++ < first) ours.restart(kernel.image);
      else ours.add(kernel.image, read);
      stopListening();
      read = [];
      stopListening = kernel.steps.listen((step) => read.push(...step.read));
    },
  });
  const calls = moves.slice(first).map((planned, i) => {
    const { accesses, value } = replies[first + i];
    const read = servedReads(accesses).map(({ block }) => block);
    theirs.add(imageAfter(accesses, theirs.image), read);
    const answers = first + i === moves.length - 1
      ? { expected, got }
      : { expected: planned.expected.text, got: `${value}` };
    return { text: inBrief(planned), ...answers, accesses: accessClues("It", accesses, program) };
  });
  return { summary, source, clues, calls, disks: { theirs: theirs.packed(), ours: ours.packed() } };
}

/** A timeline that is made of one image after another. */
class DiskFilm {
  #start: Uint8Array;
  readonly #steps: Step[] = [];

  constructor(public image: Uint8Array) {
    this.#start = image;
  }

  restart(image: Uint8Array): void {
    this.#start = this.image = image.slice();
  }

  add(image: Uint8Array, read: number[]): void {
    this.#steps.push({ ...captionStep("", writesBetween(this.image, image)), read: [...new Set(read)] });
    this.image = image.slice();
  }

  packed(): Uint8Array {
    const state = idleState(this.#start, USUAL_RULES);
    return packTimeline(timelineOf(state, this.#steps, { kind: "disk" }));
  }
}
