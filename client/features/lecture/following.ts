// Keeps a student's inspector on the lecturer's tab, file and moment, until the student moves it.

import { computed, effect, type Signal, signal, untracked } from "@preact/signals";
import type { Viewpoint } from "../../../core/features/lecture/show.ts";
import { Refusal } from "../../connection/routes.ts";
import type { Tab } from "../../inspector/inspector.tsx";
import type { Playback } from "../../timeline/playback.ts";
import { type Hall, isLecturer } from "./hall.ts";

export class Following {
  readonly isOn: Signal<boolean> = signal(false);
  readonly #hall: Hall;
  #fetched: { name: string; playback: Playback } | undefined;
  #wanted: Viewpoint | undefined;
  #isMoving = false;

  constructor(hall: Hall) {
    this.#hall = hall;
    const { controls } = hall.rewind;
    const show = computed(() => isLecturer(hall) ? undefined : hall.show.value);
    const { tab, file } = controls.choices;
    const place = computed(() => [tab.value, file.value, controls.playback.value?.position.value]);
    place.subscribe(() => this.#isMoving || (this.isOn.value = false));
    computed(() => show.value?.id).subscribe((id) => {
      if (!id && this.isOn.peek()) this.#goTo({ tab: tab.peek(), file: file.peek() });
      this.isOn.value = id !== undefined;
    });
    // As text, so that a frame which repeats it moves nothing.
    const viewpoint = computed(() => show.value && JSON.stringify(show.value.viewpoint));
    viewpoint.subscribe(() => {
      const { position, timeline } = show.peek()?.viewpoint ?? {};
      if (position !== undefined && !timeline) hall.rewind.notePresented(position);
    });
    effect(() => {
      const wanted = viewpoint.value;
      if (wanted && this.isOn.value) untracked(() => this.#goTo(JSON.parse(wanted)));
    });
  }

  /** Of many that come while steps are being fetched, only the last counts. */
  async #goTo(viewpoint: Viewpoint): Promise<void> {
    this.#wanted = viewpoint;
    if (this.#isMoving) return;
    this.#isMoving = true;
    for (let next; (next = this.#wanted);) {
      this.#wanted = undefined;
      await this.#show(next);
    }
    this.#isMoving = false;
  }

  async #show({ tab, file, position, timeline }: Viewpoint): Promise<void> {
    const { rewind, rewind: { controls } } = this.#hall;
    controls.choices.tab.value = tab as Tab | undefined;
    controls.choices.file.value = file;
    if (position === undefined) return await controls.goLive();
    await controls.branch(async () => {
      const playback = timeline
        ? await this.#playbackOf(timeline)
        : await rewind.pastUpTo(position, position);
      return playback && { playback, position };
    });
  }

  /** Undefined if the lecturer has gone on to another already. */
  async #playbackOf(name: string): Promise<Playback | undefined> {
    const { rewind, workspace } = this.#hall;
    try {
      if (this.#fetched?.name !== name) {
        const path = `presented?name=${encodeURIComponent(name)}`;
        this.#fetched = { name, playback: await rewind.fetchPlayback(path, workspace.carrier.peek()) };
      }
      return this.#fetched.playback;
    } catch (error) {
      if (!(error instanceof Refusal && error.code === "ENOENT")) throw error;
    }
  }
}
