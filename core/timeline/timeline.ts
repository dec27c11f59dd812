// A timeline is a state and a list of steps. A room's history, a test run, a crash, a race's order and a lesson are all
// timelines. A position in one is the number of a step, and stands for the moment just after that step.

import { concat } from "../base/bytes.ts";
import { atOnce, type Work } from "../base/work.ts";
import type { BlockWrite } from "../disk/transaction.ts";
import type { CheckOptions } from "../fsck/mod.ts";
import type { Role } from "../kernel/rules.ts";
import { redo, type State, undo } from "../kernel/state.ts";
import type { Step } from "../kernel/step.ts";
import { isFold, type Numbered, numbered } from "./fold.ts";
import { packSteps, unpackSteps } from "./packed_steps.ts";
import { Packer, Unpacker } from "./packing.ts";
import { publicStep, withholdSuperblock } from "./rights.ts";

const VERSION = 3;

/** Others get their turns between two pieces. */
const PIECE_OF_IMAGE = 256 * 1024;

export interface Timeline extends Narration {
  /** The first number that its steps take. The position before it is the start. */
  first: number;
  /** A fold among them takes many numbers. To change them, put another list here. */
  steps: Step[];
  /** The state at `position`. `moveTo` changes both. */
  state: State;
  position: number;
}

/** What a timeline has for people, beside its steps. */
export interface Narration {
  title: string;
  /** Without one, it is shown step by step. */
  kind?: TimelineKind;
  /** With whose rights it is shown. */
  role: Role;
  /** The steps at which Back and Forward stop. Without this, they stop at each. */
  stops?: number[];
  chapters?: Chapter[];
  /** Each is shown from its step until the next note. */
  notes?: { step: number; text: string }[];
  transcript?: TerminalText[];
  questions?: Question[];
  checkOptions?: CheckOptions;
}

export type TimelineKind =
  /** All the steps from one stop to the next belong to one typed line, and are shown as one change. */
  | "lesson"
  /** All the steps from one stop to the next are one thread's call and what follows from it. */
  | "race"
  /** It is about the blocks, and not about open files. */
  | "disk"
  /** So is this. The disk is shown as it is stored, and what is wrong with it is left for the viewer to find. */
  | "unchecked disk";

export interface Chapter {
  title: string;
  first: number;
  last: number;
  /** For a test: what this part of it compared, and why it failed if it did. */
  comparisons?: Comparison[];
  failure?: string;
}

/** A question of a lesson. Its card is up from the step at which it is `asked` until it is `over`. */
export interface Question<Posed = unknown, Tally = unknown> {
  posed: Posed;
  asked: number;
  revealed?: { step: number; tally: Tally };
  over?: number;
}

export interface Comparison {
  what: string;
  expected: string;
  got: string;
}

/** Text that a terminal has shown since a step. It has no control characters but newline and tab. */
export interface TerminalText {
  step: number;
  tid: number;
  style: "prompt" | "plain" | "error" | "muted";
  text: string;
}

/**
 * A timeline of steps that are at hand, without what its role may not see. It takes the `state` over, which is that
 * after `position` of the steps. For the steps of a kernel that runs, there is `History`.
 */
export function timelineOf(
  state: State,
  steps: Step[],
  { title = "", role = "operator", position = 0, ...narration }: Partial<Narration> & {
    position?: number;
  } = {},
): Timeline {
  if (role !== "operator") withholdSuperblock(state);
  const shown = role === "operator" ? [...steps] : steps.map(publicStep);
  return { ...narration, title, role, first: 1, position, state, steps: shown };
}

/** Tells whether a step is one of thread `tid` or of a thread that it has started. Give it the steps in order. */
export function familyTest(tid: number): (step: Step) => boolean {
  const family = new Set([tid]);
  return (step) => {
    if (family.has(step.tid) && step.call === "exec") family.add(step.value);
    return family.has(step.tid);
  };
}

type Steps = Pick<Timeline, "first" | "steps">;

/** For each list of steps, how far each step's number lies behind `first`. Null if it has no folds. */
const offsets = new WeakMap<Step[], number[] | null>();

function offsetsOf(steps: Step[]): number[] | null {
  if (!offsets.has(steps)) offsets.set(steps, steps.some(isFold) ? numbered(steps, 0).map(([n]) => n) : null);
  return offsets.get(steps)!;
}

/** The number of the step with that index. That of index -1 is the start. */
export function numberAt({ first, steps }: Steps, index: number): number {
  return first + (offsetsOf(steps)?.[index] ?? index);
}

/** The index of the last step that is not after that position, or -1. */
export function indexAt(timeline: Steps, position: number): number {
  let [low, high] = [-1, timeline.steps.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (numberAt(timeline, middle) <= position) low = middle;
    else high = middle - 1;
  }
  return low;
}

export function lastOf(timeline: Steps): number {
  return numberAt(timeline, timeline.steps.length - 1);
}

export function stepAt(timeline: Steps, number: number): Step | undefined {
  const index = indexAt(timeline, number);
  return numberAt(timeline, index) === number ? timeline.steps[index] : undefined;
}

/** The nearest position that there is. Within a fold that is its end, whose sentence says what is missing. */
export function positionFor(timeline: Steps, number: number): number {
  return numberAt(
    timeline,
    number < timeline.first ? -1 : Math.min(indexAt(timeline, number - 1) + 1, timeline.steps.length - 1),
  );
}

/** Those of the steps from `first` to `last` that there are, with their numbers. */
export function stepsIn(timeline: Steps, { first, last }: { first: number; last: number }): Numbered[] {
  const from = indexAt(timeline, first - 1) + 1;
  return timeline.steps.slice(from, indexAt(timeline, last) + 1).map((
    step,
    i,
  ) => [numberAt(timeline, from + i), step]);
}

/** Goes to the nearest position that there is, or from within a fold to the one before it. */
export function moveTo(timeline: Timeline, position: number): void {
  const { steps, state } = timeline;
  const target = indexAt(timeline, position);
  let index = indexAt(timeline, timeline.position);
  while (index < target) redo(state, steps[++index]);
  while (index > target) undo(state, steps[index--]);
  timeline.position = numberAt(timeline, target);
}

/** A timeline of its own, with those of the steps from `first` to `last` that there are. It is at its start. */
export function stretchOf(timeline: Timeline, wanted: { first: number; last: number }): Timeline {
  const copy = { ...timeline, state: structuredClone(timeline.state) };
  moveTo(copy, wanted.first - 1);
  const [first, last] = [copy.position + 1, Math.min(wanted.last, lastOf(timeline))];
  const isInside = (step: number) => step >= first && step <= last;
  const { stops, chapters, notes, transcript, questions } = timeline;
  const noteAtStart = notes?.findLast(({ step }) => step <= first);
  return {
    ...copy,
    first,
    steps: stepsIn(timeline, { first, last }).map(([, step]) => step),
    stops: stops?.filter(isInside),
    chapters: chapters?.filter((chapter) => chapter.last >= first && chapter.first <= last),
    notes: notes?.filter((note) => note === noteAtStart || isInside(note.step)),
    transcript: transcript?.filter(({ step }) => isInside(step)),
    questions: questions?.filter(({ asked, revealed }) =>
      isInside(asked) && isInside(revealed?.step ?? asked)
    ),
  };
}

/** A step that no thread made, such as a note or a power cut. Its sentence is the caption. */
export function captionStep(caption: string, writes: BlockWrite[] = []): Step {
  const nothing = { args: [], value: 0, read: [], tables: [], files: [] };
  return { ...nothing, tid: -1, by: "", call: "caption", isSystemCall: false, writes, notice: caption };
}

/** What goes in front of a timeline's packed steps. Steps that continue a timeline need only `first`. */
export function* packHead(
  head: Partial<Omit<Timeline, "steps">> & Pick<Timeline, "first">,
): Work<Uint8Array> {
  const { image = new Uint8Array(), ...tables } = head.state ?? {};
  const packer = new Packer().count(VERSION).value({ ...head, state: head.state && tables });
  packer.count(Math.ceil(image.length / PIECE_OF_IMAGE));
  for (let start = 0; start < image.length; start += PIECE_OF_IMAGE) {
    packer.bytes(image.subarray(start, start + PIECE_OF_IMAGE));
    yield;
  }
  return packer.packed();
}

export function packTimeline({ steps, ...head }: Timeline): Uint8Array<ArrayBuffer> {
  return concat([atOnce(packHead(head)), packSteps(steps)]);
}

export function unpackTimeline(packed: Uint8Array): Timeline {
  const from = new Unpacker(packed);
  const version = from.count();
  if (version !== VERSION) {
    throw new Error(`Cannot read the steps: they have version ${version}, not ${VERSION}. Reload the page.`);
  }
  const [head, pieces] = [from.value<Timeline>(), from.list(() => from.bytes())];
  if (head.state) head.state.image = concat(pieces);
  return { ...head, steps: unpackSteps(from) };
}
