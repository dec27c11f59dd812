// A race in this page. It runs here, on the real shell and kernel, in any order that its user picks. That needs the
// whole shell, so the page fetches this only when a race has been run.

import { type Signal, signal } from "@preact/signals";
import type { JSX } from "preact";
import { atOnce } from "../../../core/base/work.ts";
import { COMMANDS } from "../../../core/features.ts";
import { labelsOf } from "../../../core/features/race/labels.ts";
import { GaveUp } from "../../../core/features/race/limits.ts";
import {
  digestsOf,
  findAmong,
  type Offer,
  type OfferedOutcome,
  unpackOffer,
} from "../../../core/features/race/offer.ts";
import type { Outcome } from "../../../core/features/race/outcome.ts";
import { Race } from "../../../core/features/race/race.ts";
import { type RaceScene, RecordedRun } from "../../../core/features/race/recorded_run.ts";
import { follow, parseSchedule, type Schedule, scheduleText } from "../../../core/features/race/schedule.ts";
import { Shell } from "../../../core/shell/shell.ts";
import { UNLIMITED } from "../../../core/shell/terminal.ts";
import type { Controls } from "../../timeline/controls.ts";
import { Playback } from "../../timeline/playback.ts";
import { Outcomes } from "./outcomes.tsx";
import { RaceStage } from "./stage.tsx";
import type { RaceView, ShownScene } from "./view.ts";

/** After this much work the page gets to draw and to hear its user. */
const TURN_MS = 20;
const MOST_MOVES_AT_ONCE = 200;

interface PageAroundRace {
  controls: Controls;
  /** Shows a timeline from its start, with the inspector. */
  open(load: () => Promise<Playback>): Promise<void>;
  close(): Promise<void>;
}

export class RaceSession implements RaceView {
  readonly outcomes: Signal<OfferedOutcome[]>;
  readonly found: Signal<Map<number, Set<string>>> = signal(new Map());
  readonly stage: JSX.Element = <RaceStage race={this} />;
  readonly summary: JSX.Element = <Outcomes race={this} />;
  readonly #race: Race;
  readonly #page: PageAroundRace;
  readonly #scenesOf = new WeakMap<Playback, RaceScene[]>();
  /** The order that a click on an outcome has shown. To follow it is not to find it. */
  #shownSchedule: string | undefined;
  /** The run behind the latest timeline, unless it has given up. */
  #latest: RecordedRun | undefined;

  static async open(packed: Uint8Array, page: PageAroundRace): Promise<RaceSession> {
    const offer = unpackOffer(packed);
    let turnEnds = 0;
    const race = await Race.prepare(offer.start, {
      runLine: Shell.runnerWith(COMMANDS),
      reserve: () => UNLIMITED,
      async takeTurn() {
        if (performance.now() < turnEnds) return;
        await new Promise((resolve) => setTimeout(resolve));
        turnEnds = performance.now() + TURN_MS;
      },
    });
    race.liftDeadline();
    return new RaceSession(offer, race, page);
  }

  private constructor(readonly offer: Offer, race: Race, page: PageAroundRace) {
    this.outcomes = signal(offer.outcomes);
    this.#race = race;
    this.#page = page;
  }

  get shown(): ShownScene | undefined {
    const playback = this.#page.controls.playback.value;
    const scenes = playback && this.#scenesOf.get(playback);
    if (!scenes) return undefined;
    const at = scenes.findLastIndex(({ step }) => step <= playback.position.value);
    const { outcome } = scenes.at(-1)!;
    const ending = outcome && findAmong(this.outcomes.value, outcome);
    return {
      scene: scenes[at],
      planned: scenes[at + 1]?.move?.tid,
      schedule: scheduleText(scheduleOf(scenes.slice(0, at + 1))),
      ending: ending?.digest,
      label: scenes[at].outcome && ending && [...ending.label, ...ending.variant],
    };
  }

  showOrder(schedule: string): Promise<void> {
    const given = parseSchedule(this.#shownSchedule = schedule);
    return this.#page.open(() => this.#record(async (run) => void await follow(run, given, given.length)));
  }

  async startByHand(): Promise<void> {
    this.#shownSchedule = undefined;
    await this.#page.open(() => this.#record(async () => {}));
    setTimeout(() => document.querySelector<HTMLElement>(".racer .step")?.focus({ preventScroll: true }));
  }

  step(tid: number, { runsOn = false }: { runsOn?: boolean } = {}): Promise<void> {
    return this.#page.controls.branch(async () => {
      const playback = this.#page.controls.playback.peek()!;
      const [scenes, { scene, planned }] = [this.#scenesOf.get(playback)!, this.shown!];
      const at = scenes.indexOf(scene);
      if (!scene.threads.some((thread) => thread.tid === tid && thread.call)) {
        return { playback, position: scene.step };
      }
      if (planned === tid && !runsOn) return this.#arrive(playback, at + 1);
      const isAtEnd = scene === this.#latest?.scenes.at(-1);
      const branch = await this.#record(async (run) => {
        for (const earlier of isAtEnd ? [] : scheduleOf(scenes.slice(0, at + 1))) await run.move(earlier);
        await (runsOn ? runOn(run, tid) : run.move(tid));
      }, isAtEnd ? this.#latest : undefined);
      return this.#arrive(branch, this.#scenesOf.get(branch)!.length - 1);
    });
  }

  close(): Promise<void> {
    return this.#page.close();
  }

  /** Makes moves on a new run, or on the one that is given. */
  async #record(makeMoves: (run: RecordedRun) => Promise<void>, given?: RecordedRun): Promise<Playback> {
    this.#latest = undefined;
    try {
      const run = given ?? await RecordedRun.begin(this.#race);
      await makeMoves(run);
      const playback = new Playback(run.timeline(this.offer.title));
      this.#scenesOf.set(playback, [...run.scenes]);
      this.#latest = run;
      return playback;
    } catch (error) {
      throw error instanceof GaveUp ? new Error(`This order cannot go on: ${error.message}.`) : error;
    }
  }

  /** An outcome counts as found when the user's own step reaches it. */
  #arrive(playback: Playback, at: number): { playback: Playback; position: number } {
    const scenes = this.#scenesOf.get(playback)!;
    const { outcome, step } = scenes[at];
    const schedule = scheduleText(scheduleOf(scenes));
    if (outcome && schedule !== this.#shownSchedule) {
      const { digest } = findAmong(this.outcomes.peek(), outcome) ?? this.#list(outcome, schedule);
      const found = this.found.peek();
      this.found.value = new Map(found).set(digest, new Set(found.get(digest)).add(schedule));
    }
    return { playback, position: step };
  }

  /** Adds an outcome that the list lacks. It stands in no group, so its label says all. */
  #list(outcome: Outcome, schedule: string): OfferedOutcome {
    const [{ label }] = atOnce(labelsOf([[outcome]])).groups;
    const digests = digestsOf(outcome);
    const listed = { ...digests, group: digests.digest, label, variant: [], schedule };
    this.outcomes.value = [...this.outcomes.peek(), listed];
    return listed;
  }
}

function scheduleOf(scenes: RaceScene[]): Schedule {
  return scenes.flatMap(({ move }) => move?.tid ?? []);
}

/** Until the thread ends or waits. One that spins on a lock stops when its call fails for the second time. */
async function runOn(run: RecordedRun, tid: number): Promise<void> {
  const failed = new Set<string>();
  for (let count = 0; count < MOST_MOVES_AT_ONCE && run.calls.some((call) => call.tid === tid); count++) {
    const { line, text, error } = await run.move(tid);
    if (failed.has(`${line} ${text}`)) return;
    if (error) failed.add(`${line} ${text}`);
  }
}
