// Where this page's timelines come from: the room's history, and the runs that its terminals offer.
// The code that plays them is fetched on first use.

import { computed, effect, type Signal, signal, untracked } from "@preact/signals";
import { createElement, type JSX } from "preact";
import type { ProtocolClient } from "../../core/protocol/client.ts";
import type { Replay } from "../../core/shell/actions.ts";
import type { Timeline } from "../../core/timeline/timeline.ts";
import { explored } from "../images/image.ts";
import type { Model } from "../inspector/model.ts";
import { transcript } from "../terminal/transcript.ts";
import { Controls, type Present } from "../timeline/controls.ts";
import type { Excerpt, Playback, RoomPast } from "../timeline/mod.ts";
import { tell } from "../ui/dialogs.tsx";
import { fetched } from "../ui/fetched.ts";
import { showsInspector } from "../ui/preferences.ts";
import { Transfers } from "./transfers.tsx";
import type { Workspace } from "./workspace.ts";

interface OfferedReplay {
  replay: Replay;
  connection: ProtocolClient;
  /** The id of the history that it belongs to. */
  history: string | undefined;
}

export interface Opening {
  takesKeyboard?: boolean;
}

export class Rewind implements Present {
  readonly controls: Controls;
  /** The latest run that a terminal of this page has offered. */
  readonly offer: Signal<OfferedReplay | undefined> = signal();
  /** No timeline has been opened since that offer came. */
  readonly isOfferNew: Signal<boolean> = signal(false);
  readonly #workspace: Workspace;
  #past: RoomPast | undefined;
  #latestPresented: number | undefined;
  #Stage: typeof import("../timeline/stage.tsx").Stage | undefined;

  constructor(workspace: Workspace, readonly model: Model) {
    this.#workspace = workspace;
    this.controls = new Controls(this);
    workspace.listen((message, connection) => {
      if (message.type !== "output" || !message.replay) return;
      const { replay, action } = message;
      // A terminal keeps only one run for the page to fetch.
      if (replay.kind !== "run") return void (this.offer.value = undefined);
      this.offer.value = { replay, connection, history: connection.welcome.peek()!.history };
      this.isOfferNew.value = true;
      if (action?.kind === "show") this.openOffer({ takesKeyboard: false });
    });
    const edition = computed(() => {
      const { id, cleared } = model.history.value ?? {};
      return `${id} ${cleared} ${workspace.welcome.value?.role}`;
    });
    edition.subscribe(() => untracked(() => this.#forgetPast()));
  }

  /** The note and the terminals of the timeline on show, if it has any. */
  get stage(): JSX.Element | undefined {
    const playback = this.controls.playback.value;
    return playback?.hasStage && this.#Stage ? createElement(this.#Stage, { playback }) : undefined;
  }

  /** A step that is `presented` may be from before this page's user came, and so be missing from its copy. */
  async pastUpTo(step: number, presented?: number): Promise<Playback> {
    const { RoomPast } = await player();
    const history = this.model.history.peek();
    if (!history) throw new Error("Cannot look back: the room has not been seen yet.");
    const past = this.#past ??= new RoomPast((path) => fetchSteps(path, this.#workspace.carrier.peek()));
    const isOnShow = this.controls.playback.peek()?.isRoom ?? false;
    const playback = await past.upTo(step, {
      history,
      presented: presented ?? (isOnShow ? undefined : this.#latestPresented),
      isOnShow,
    });
    return past === this.#past ? playback : this.pastUpTo(step, presented);
  }

  /** The lecturer has gone back to this step, so everyone may look back at it from now on. */
  notePresented(step: number): void {
    const history = this.model.history.peek();
    this.#latestPresented = step;
    if (history && step < history.first) this.model.history.value = { ...history, first: Math.max(1, step) };
  }

  openOffer(options?: Opening): Promise<void> {
    const { replay: { title, stretch }, connection } = this.offer.peek()!;
    if (stretch) return this.openStretch({ title, stretch }, options);
    return this.open(() => this.fetchPlayback("timeline", connection), options);
  }

  /** The steps of one command in the room's history. */
  openStretch(run: Excerpt, options?: Opening): Promise<void> {
    return this.open(
      async () => (await player()).excerptOf((await this.pastUpTo(run.stretch.last)).timeline, run),
      options,
    );
  }

  /** A timeline that the server keeps for this page. */
  async fetchPlayback(path: string, connection: ProtocolClient | undefined): Promise<Playback> {
    const { Playback, unpackTimeline } = await player();
    return await this.#staged(new Playback(unpackTimeline(await fetchSteps(path, connection))));
  }

  /** What one step of our own Test5 leaves on the disk. The image that is being explored comes back afterwards. */
  async openTest5(step: number): Promise<void> {
    const image = explored.peek();
    await this.open(async () => await (await fetched(import("../images/own_test5.ts"))).playbackOfTest5());
    if (explored.peek()) return;
    const playback = this.controls.playback.peek()!;
    this.controls.choices.tab.value = "Disk";
    await this.controls.goTo(playback.timeline.chapters![step - 1].last);
    const stop = effect(() => {
      const [shown, otherImage] = [this.controls.playback.value, explored.value];
      if (shown === playback && !otherImage) return;
      if (!shown && !otherImage) explored.value = image;
      queueMicrotask(() => stop());
    });
  }

  /** Of the timeline on show, or else of the room's history. */
  async saveRecording(): Promise<void> {
    const [shown, { venue, ownTids }] = [this.controls.playback.peek(), this.#workspace];
    const isOfRoom = !shown || shown.isRoom;
    const { timeline } = isOfRoom ? await this.pastUpTo(this.#latestStep()) : shown;
    const options = { position: shown?.position.peek(), source: venue.source };
    const { saveRecording } = await player();
    if (shown && !shown.origin) return saveRecording(timeline, { ...options, named: testersIn(timeline) });

    const today = new Date().toLocaleDateString("sv"); // year, month, day
    const place = venue.isAlone ? "Playground" : `Room ${timeline.title}`;
    const title = isOfRoom ? `${place}, ${today}` : timeline.title;
    const { id } = this.model.history.peek()!;
    const [texts, questions] = [transcript.of(id), transcript.questionsOf(id)];
    // It names the threads of this page and of the lecturer.
    const named = new Set([...ownTids.peek(), ...texts.map(({ tid }) => tid)]);
    await saveRecording({ ...timeline, title, transcript: texts, questions }, { ...options, named });
  }

  async #staged(playback: Playback): Promise<Playback> {
    if (playback.hasStage) this.#Stage ??= (await fetched(import("../timeline/stage.tsx"))).Stage;
    return playback;
  }

  /** A terminal may have heard of a step that the inspector has not been told of yet. */
  #latestStep(): number {
    const { id = "", last = 0 } = this.model.history.peek() ?? {};
    return Math.max(last, transcript.of(id).at(-1)?.step ?? 0);
  }

  /** Shows a timeline from its start, with the inspector. */
  async open(load: () => Promise<Playback>, { takesKeyboard = true }: Opening = {}): Promise<void> {
    await this.controls.open(async () => {
      const playback = await this.#staged(await load());
      [showsInspector.value, explored.value, this.isOfferNew.value] = [true, undefined, false];
      return playback;
    });
    if (takesKeyboard && this.controls.playback.peek()) this.takeKeyboard();
  }

  /** Once the bar has been drawn. The arrow keys then step, and do not go to a terminal. */
  takeKeyboard(): void {
    setTimeout(() =>
      document.querySelector<HTMLElement>(".timeline .forward")?.focus({ preventScroll: true })
    );
  }

  /** The server has started again, the operator has cleared the history, or this page has other rights now. */
  #forgetPast(): void {
    const shown = this.controls.playback.value;
    this.#past = undefined;
    const [offer, { id, cleared = 0 } = {}] = [this.offer.value, this.model.history.value];
    const stretch = offer?.replay.stretch;
    if (stretch && (offer.history !== id || stretch.last <= cleared)) this.offer.value = undefined;
    if (!shown?.origin) return;
    this.controls.goLive();
    tell("The room's history has started afresh, so this is the present again.");
  }
}

/** A test may have run on the room's kernel, among bystanders. No other timeline with a kernel of its own has any. */
function testersIn({ chapters, stops, steps, first }: Timeline): Set<number> | undefined {
  return chapters?.[0]?.comparisons && new Set(stops!.flatMap((stop) => steps[stop - first]?.tid ?? []));
}

export async function fetchSteps(path: string, connection: ProtocolClient | undefined): Promise<Uint8Array> {
  return (await new Transfers(connection).request(path, { action: ["fetch", "the steps"] })).bytes;
}

function player(): Promise<typeof import("../timeline/mod.ts")> {
  return fetched(import("../timeline/mod.ts"));
}
