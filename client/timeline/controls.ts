// What the inspector shows, the present or a moment of a timeline, and the ways to move from one to another.

import { batch, computed, type ReadonlySignal, type Signal, signal } from "@preact/signals";
import { Choices } from "../inspector/choices.ts";
import { coveredModel } from "../inspector/cover.tsx";
import type { Model } from "../inspector/model.ts";
import { attempt } from "../ui/dialogs.tsx";
import type { Playback } from "./playback.ts";

const STEP_MS = 1000;
const LINE_OF_LESSON_MS = 3000;

/** A room that is live. A recording has none. */
export interface Present {
  readonly model: Model;
  /** Its history, at least as far as this step. */
  pastUpTo(step: number): Promise<Playback>;
}

export class Controls {
  /** Undefined while the present is shown. */
  readonly playback: Signal<Playback | undefined> = signal();
  readonly isPlaying: Signal<boolean> = signal(false);
  readonly choices: Choices = new Choices();
  /** The room has an open question. */
  readonly isAsking: Signal<boolean> = signal(false);
  /** The room has one, or the timeline has at this moment. */
  readonly isCovered: ReadonlySignal<boolean> = computed(() => {
    const question = this.playback.value?.question;
    return this.isAsking.value || (question !== undefined && !question.tally);
  });
  readonly model: ReadonlySignal<Model> = computed(() => {
    const { model } = this.playback.value ?? this.present!;
    return this.isCovered.value ? coveredModel(model) : model;
  });

  /** The positions that the slider spans, and the one on show. */
  readonly range: ReadonlySignal<{ start: number; last: number; position: number }> = computed(() => {
    const playback = this.playback.value;
    const { first = 1, last = 0 } = this.present?.model.history.value ?? {};
    if (!playback) return { start: first - 1, last, position: last };
    const { start, isRoom, position } = playback;
    return { start, last: Math.max(playback.last, isRoom ? last : 0), position: position.value };
  });

  #errands: Promise<void> = Promise.resolve();
  #wanted: number | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(readonly present?: Present) {}

  back(): Promise<void> {
    const { last } = this.range.peek();
    return this.#byHand(async () => {
      const shown = this.playback.peek();
      const playback = shown ?? await this.present!.pastUpTo(last);
      if (!shown) playback.show(last);
      const way = { direction: -1, filterText: this.choices.filterText.peek() } as const;
      // The present looks like the moment of the latest step that the filter picks, so that one is undone.
      const from = shown ? shown.position.peek() : playback.neighbour(last + 1, way) ?? last;
      this.#show(playback, playback.neighbour(from, way) ?? from);
    });
  }

  forward(): Promise<void> {
    return this.#byHand(() => this.#advance());
  }

  /** Of many that come while the steps are being fetched, only the last counts. */
  goTo(position: number): Promise<void> {
    this.#wanted = position;
    return this.#byHand(async () => {
      if (this.#wanted === position) await this.#reach(position);
    });
  }

  goLive(): Promise<void> {
    return this.#byHand(() => void (this.playback.value = undefined));
  }

  /** Shows another timeline, from its start. */
  open(load: () => Playback | Promise<Playback>): Promise<void> {
    return this.#byHand(async () => {
      const playback = await load();
      const { opensOnDisk, timeline: { kind, stops } } = playback;
      batch(() => {
        this.choices.filterText.value = "";
        if (opensOnDisk) this.choices.tab.value = "Disk";
        else if (kind === "race" || this.playback.peek()?.opensOnDisk) this.choices.tab.value = "Open files";
        this.#show(
          playback,
          kind === "lesson" ? stops![0] ?? playback.start : playback.start + (opensOnDisk ? 1 : 0),
        );
      });
    });
  }

  /** Shows a timeline that takes the place of the one on show, such as another branch of it. The filter stays. */
  branch(load: () => Promise<{ playback: Playback; position: number } | undefined>): Promise<void> {
    return this.#byHand(async () => {
      const loaded = await load();
      if (loaded) this.#show(loaded.playback, loaded.position);
    });
  }

  /** At the end, and in the present, it starts over. */
  togglePlay(): Promise<void> {
    if (this.isPlaying.peek()) return this.#byHand(() => {});
    this.isPlaying.value = true;
    return this.#inTurn(async () => {
      const { start, last, position } = this.range.peek();
      await (position === last ? this.#reach(start) : this.#advance());
      this.#playOn();
    });
  }

  #playOn(): void {
    clearTimeout(this.#timer);
    if (!this.isPlaying.peek()) return;
    const pause = this.playback.peek()?.timeline.kind === "lesson" ? LINE_OF_LESSON_MS : STEP_MS;
    this.#timer = setTimeout(() => this.#inTurn(() => this.#advance().then(() => this.#playOn())), pause);
  }

  /** After the room's latest step comes the present. */
  async #advance(): Promise<void> {
    let playback = this.playback.peek();
    if (!playback) return this.#stopPlaying();
    const from = playback.position.peek();
    const way = { direction: 1, filterText: this.choices.filterText.peek() } as const;
    if (playback.isRoom && playback.neighbour(from, way) === undefined) {
      playback = await this.present!.pastUpTo(this.range.peek().last);
    }
    const next = playback.neighbour(Math.max(from, playback.start), way);
    if (next !== undefined) return this.#show(playback, next);
    this.#stopPlaying();
    if (playback.isRoom) this.playback.value = undefined;
  }

  async #reach(position: number): Promise<void> {
    const shown = this.playback.peek();
    const hasIt = shown && (!shown.isRoom || position <= shown.last);
    this.#show(hasIt ? shown : await this.present!.pastUpTo(position), position);
  }

  #show(playback: Playback, position: number): void {
    batch(() => {
      playback.show(position);
      this.playback.value = playback;
    });
  }

  #stopPlaying(): void {
    clearTimeout(this.#timer);
    this.isPlaying.value = false;
  }

  #byHand(errand: () => void | Promise<void>): Promise<void> {
    this.#stopPlaying();
    return this.#inTurn(errand);
  }

  /** One thing at a time, so that three quick presses go back three steps although the first waits for the server. */
  #inTurn(errand: () => void | Promise<void>): Promise<void> {
    return this.#errands = this.#errands.then(() =>
      attempt(async () => {
        try {
          await errand();
        } catch (error) {
          this.#stopPlaying();
          throw error;
        }
      })
    );
  }
}
