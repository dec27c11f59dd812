// This page's copy of the room's history. It is fetched at the first look back, and after that only what is new.

import type { HistoryView } from "../../core/inspect/views.ts";
import type { Replay } from "../../core/shell/actions.ts";
import { foldBetween, isFold, numbered } from "../../core/timeline/fold.ts";
import { OLDER_STEPS_KEPT, STEPS_KEPT } from "../../core/timeline/history.ts";
import {
  familyTest,
  indexAt,
  lastOf,
  moveTo,
  numberAt,
  positionFor,
  stepAt,
  stretchOf,
  type Timeline,
  unpackTimeline,
} from "../../core/timeline/timeline.ts";
import { Playback } from "./playback.ts";

export class RoomPast {
  readonly #fetch: (path: string) => Promise<Uint8Array>;
  #playback: Playback | undefined;

  /** It is good for one history, until that is cleared or the page gets other rights. */
  constructor(fetch: (path: string) => Promise<Uint8Array>) {
    this.#fetch = fetch;
  }

  /** While the copy is on show, it keeps even the steps that the room no longer has. */
  async upTo(
    step: number,
    { history, presented, isOnShow }: { history: HistoryView; presented?: number; isOnShow: boolean },
  ): Promise<Playback> {
    if (this.#playback && !isOnShow) dropBefore(this.#playback.timeline, history.first);
    if (this.#playback && isOutdated(this.#playback.timeline, { presented, isOnShow })) {
      this.#playback = undefined;
    }
    const playback = this.#playback;
    const kept = playback?.timeline;
    if (kept && lastOf(kept) >= step) return playback;
    const query = kept ? `?id=${history.id}&after=${lastOf(kept)}` : "";
    const fetched = unpackTimeline(await this.#fetch(`history${query}`));
    if (!kept || (fetched.state && !isOnShow)) return this.#playback = new Playback(fetched, "room");
    extend(kept, fetched);
    return playback;
  }
}

/** What a page has been sent since its user came is all that there is of those steps. What came before may grow. */
function isOutdated(
  kept: Timeline,
  { presented, isOnShow }: { presented?: number; isOnShow: boolean },
): boolean {
  if (!isOnShow && kept.steps.length > 2 * (STEPS_KEPT + OLDER_STEPS_KEPT)) return true;
  if (presented === undefined || presented > lastOf(kept)) return false;
  const step = stepAt(kept, presented);
  return !step || isFold(step);
}

/** If the room no longer has the steps between the two, one fold takes their place, and says so. */
function extend(kept: Timeline, fetched: Timeline): void {
  const last = lastOf(kept);
  const goesOn = positionFor(fetched, last);
  const bridge = goesOn > last
    ? [foldBetween(stateAt(kept, last), stateAt(fetched, goesOn), goesOn - last)]
    : [];
  kept.steps = [...kept.steps, ...bridge, ...fetched.steps.slice(indexAt(fetched, goesOn) + 1)];
}

function stateAt(timeline: Timeline, position: number): Timeline["state"] {
  return stretchOf(timeline, { first: position + 1, last: position }).state;
}

function dropBefore(timeline: Timeline, first: number): void {
  moveTo(timeline, lastOf(timeline));
  const index = indexAt(timeline, first - 1);
  [timeline.first, timeline.steps] = [numberAt(timeline, index) + 1, timeline.steps.slice(index + 1)];
}

/** A program's run within the room's history. Back and Forward pass over what others did meanwhile. */
export function excerptOf(history: Timeline, { title, stretch, cause }: Excerpt): Playback {
  const first = cause !== undefined && stepAt(history, cause) ? cause : stretch.first;
  const timeline = stretchOf(history, { first, last: stretch.last });
  if (timeline.steps.length === 0) {
    throw new Error(`The steps of ${title} are gone, or are from before you came.`);
  }
  const isOwn = familyTest(stretch.tid);
  // Without its first steps, nothing tells which threads are the program's.
  const stops = timeline.first > stretch.first ? undefined : numbered(timeline.steps, timeline.first)
    .filter(([number, step]) =>
      number === cause || (number >= stretch.first && (isOwn(step) || isFold(step)))
    )
    .map(([number]) => number);
  return new Playback({ ...timeline, title, stops }, "run");
}

export interface Excerpt extends Required<Pick<Replay, "title" | "stretch">> {
  /** An earlier step that explains it, and is shown first. */
  cause?: number;
}
