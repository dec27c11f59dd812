// A run that keeps all that a page shows of it: its timeline, and after each move a scene of where the threads stand.

import { redo, type State } from "../../kernel/state.ts";
import type { Step } from "../../kernel/step.ts";
import { waitText } from "../../kernel/wait.ts";
import { type TextPiece, Transcriber } from "../../protocol/transcriber.ts";
import type { Place } from "../../shell/language/syntax.ts";
import { excerpt } from "../../shell/raw_text.ts";
import { escapeLine, escapeLines, quote } from "../../text/mod.ts";
import { captionStep, type TerminalText, type Timeline, timelineOf } from "../../timeline/timeline.ts";
import { describeCall, makesNoStep, type NextCall } from "./call.ts";
import type { Outcome } from "./outcome.ts";
import type { Race } from "./race.ts";
import type { Racer } from "./racer.ts";
import { type RaceMove, Run } from "./run.ts";
import { goToFirstChoice } from "./schedule.ts";
import { FIRST_TID } from "./start.ts";

export interface RaceScene {
  /** The timeline's position. */
  step: number;
  /** The one that has led here. The first scene has none. */
  move?: RaceMove;
  /** Those that can go, or could before. One that has ended stays until another needs its place. */
  threads: RacerView[];
  /** The output and the errors so far, made safe to show. */
  printed: string;
  /** Present in the last scene of a program that has ended. */
  outcome?: Outcome;
}

export interface RacerView {
  tid: number;
  name: string;
  /** Such as `read(3, 1)`. It is absent if the thread waits or has ended. */
  call?: string;
  waitsIn?: string;
  place?: Place;
  /** It has run its last line, so `place` only says which program that was. */
  hasFinished: boolean;
  /** Such as `n=2`. */
  variables: string[];
}

const LONGEST_LINE = 200;
const VARIABLES_SHOWN = 8;

export class RecordedRun {
  readonly scenes: RaceScene[] = [];
  readonly #start: State;
  readonly #steps: Step[] = [];
  readonly #transcript: TerminalText[] = [];
  #run!: Run;
  #allPrinted = "";
  #printed: TextPiece[] = [];

  /** It stands before the first choice, and its timeline starts there. */
  static async begin(race: Race): Promise<RecordedRun> {
    const [recorded, transcriber] = [new RecordedRun(race), new Transcriber()];
    recorded.#run = await Run.begin(race, {
      onStep: (step) => recorded.#add(step),
      onPrint: ({ kind, bytes }) =>
        recorded.#printed = transcriber.output({
          [kind === "error" ? "stderr" : "stdout"]: escapeLines(bytes),
        }),
    });
    await recorded.#run.proceed();
    await goToFirstChoice(recorded.#run);
    for (const step of recorded.#steps.splice(0)) redo(recorded.#start, step);
    recorded.#transcript.length = 0;
    recorded.#addScene();
    return recorded;
  }

  private constructor(race: Race) {
    this.#start = structuredClone(race.start.state);
  }

  get calls(): NextCall[] {
    return this.#run.calls;
  }

  get racers(): Map<number, Racer> {
    return this.#run.racers;
  }

  async move(tid: number): Promise<RaceMove> {
    const { next, tcb, place } = this.racers.get(tid)!;
    const [step, at] = [this.#steps.length + 1, this.#transcript.length];
    const { deed } = next!;
    const move = await this.#run.move(tid, () => {
      const done = deed.call === "look"
        ? `looked at the kernel, by ${deed.command}`
        : "printed on its terminal";
      if (makesNoStep(deed)) this.#add(captionStep(`${escapeLine(tcb.label)} ${done}.`));
    });
    const line = place && move.line !== undefined
      ? [{ style: "prompt", text: `${lineAt(place).trim()}\n` } as const]
      : [];
    const shown = [...line, { style: "muted", text: `${move.text}\n` } as const];
    this.#transcript.splice(at, 0, ...shown.map((text) => ({ ...text, step, tid })));
    this.#addScene(move);
    return move;
  }

  /** It is at its start, and stays as it is when the run goes on. */
  timeline(title: string): Timeline {
    return timelineOf(structuredClone(this.#start), this.#steps, {
      title,
      kind: "race",
      role: this.#start.threads[FIRST_TID].role,
      stops: this.scenes.map(({ step }) => step),
      transcript: [...this.#transcript],
    });
  }

  #add(step: Step): void {
    this.#steps.push(step);
    for (const piece of this.#printed.splice(0)) {
      this.#transcript.push({
        ...piece,
        step: this.#steps.length,
        tid: step.tid < 0 ? this.#run.caller : step.tid,
      });
      this.#allPrinted += piece.text;
    }
  }

  #addScene(move?: RaceMove): void {
    const { calls, racers, isOver } = this.#run;
    const before = this.scenes.at(-1)?.threads.map(({ tid }) => tid) ?? [];
    const hasNewcomer = calls.some(({ tid }) => !before.includes(tid));
    const threads = [...racers]
      .filter(([tid, { next, isDone }]) => next || (before.includes(tid) && !(isDone && hasNewcomer)))
      .map(([, racer]) => viewOf(racer));
    this.scenes.push({
      step: this.#steps.length,
      move,
      threads,
      printed: this.#allPrinted,
      outcome: isOver ? this.#run.outcome() : undefined,
    });
  }
}

function viewOf({ tcb, next, place, scope, hasFinished }: Racer): RacerView {
  const variables = (scope?.variables() ?? []).filter(({ name, value }) =>
    name !== "IFS" && value !== undefined
  );
  return {
    tid: tcb.tid,
    name: tcb.name,
    call: next && describeCall(next),
    waitsIn: tcb.waiting && waitText(tcb.waiting),
    place,
    hasFinished: hasFinished || next?.deed.call === "exit",
    variables: variables.slice(0, VARIABLES_SHOWN)
      .map(({ name, value }) =>
        `${name}=${/^[\w.+-]{1,16}$/.test(value!) ? value : quote(excerpt(value!, 16))}`
      ),
  };
}

/** The lines around a place, each with its number. A function that was sent to a page has only the line itself. */
export function linesAround({ source = "", line }: Place, reach: number): [number, string][] {
  const lines = source.replace(/\n$/, "").split("\n");
  const shown = (text: string) =>
    escapeLine(excerpt(text.replaceAll("\t", "  "), LONGEST_LINE)).toWellFormed();
  if (lines.length === 1) return [[line, shown(lines[0])]];
  const first = Math.max(1, Math.min(line - reach, lines.length - 2 * reach));
  return lines.slice(first - 1, first + 2 * reach).map((text, i) => [first + i, shown(text)]);
}

function lineAt(place: Place): string {
  return linesAround(place, 0)[0]?.[1] ?? "";
}
