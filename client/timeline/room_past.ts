// This page's copy of the room's history. It is fetched at the first look back, and after that only what is new.

import type { Replay } from "../../core/protocol.ts";
import {
  familyTest,
  lastOf,
  moveTo,
  stretchOf,
  type Timeline,
  unpackTimeline,
} from "../../core/timeline/timeline.ts";
import type { HistoryView } from "../../core/views.ts";
import { Playback } from "./playback.ts";

export class RoomPast {
  readonly #fetch: (path: string) => Promise<Uint8Array>;
  #playback: Playback | undefined;

  /** It is good for one history, until that is cleared or the page gets other rights. */
  constructor(fetch: (path: string) => Promise<Uint8Array>) {
    this.#fetch = fetch;
  }

  /** While the copy is on show, it keeps even the steps that the room has dropped. */
  async upTo(
    step: number,
    { history, isOnShow }: { history: HistoryView; isOnShow: boolean },
  ): Promise<Playback> {
    const kept = this.#playback?.timeline;
    if (kept && !isOnShow) dropBefore(kept, history.first);
    if (kept && lastOf(kept) >= step) return this.#playback!;
    const query = kept ? `?id=${history.id}&after=${lastOf(kept)}` : "";
    const fetched = unpackTimeline(await this.#fetch(`history${query}`));
    if (fetched.state) return this.#playback = new Playback(fetched, "room");
    kept!.steps = kept!.steps.concat(fetched.steps.slice(lastOf(kept!) + 1 - fetched.first));
    return this.#playback!;
  }
}

function dropBefore(timeline: Timeline, first: number): void {
  moveTo(timeline, lastOf(timeline));
  timeline.first += timeline.steps.splice(0, Math.max(0, first - timeline.first)).length;
}

/** A program's run within the room's history. Back and Forward pass over what others did meanwhile. */
export function runOf(
  history: Timeline,
  { title, stretch, cause }: Run,
): Playback {
  const timeline = stretchOf(history, { first: cause ?? stretch.first, last: stretch.last });
  if (timeline.steps.length === 0) throw new Error(`The room no longer has the steps of ${title}.`);
  const isOwn = familyTest(stretch.tid);
  // Without its first steps, nothing tells which threads are the program's.
  const stops = timeline.first > stretch.first ? undefined : timeline.steps.flatMap((step, i) => {
    const number = timeline.first + i;
    return number === cause || (number >= stretch.first && isOwn(step)) ? [number] : [];
  });
  return new Playback({ ...timeline, title, stops }, "run");
}

export interface Run extends Required<Pick<Replay, "title" | "stretch">> {
  /** An earlier step that explains it, and is shown first. */
  cause?: number;
}
