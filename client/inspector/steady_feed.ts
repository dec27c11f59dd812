// Keeps the picture from jumping at a command such as `ls | wc`, whose threads and pipes live only for a moment.

import { batch } from "@preact/signals";
import type { Inspection } from "../../core/inspect/views.ts";
import type { Model } from "./model.ts";

const MOST_HELD_MS = 250;

/** Holds updates back from a new child or channel on, until all of those are gone again or some have lasted. */
export function steadyFeed(model: Model): (update: Inspection) => void {
  const held: Inspection[] = [];
  const [children, channels] = [new Set<number>(), new Set<number>()];
  let timer: ReturnType<typeof setTimeout> | undefined;

  const release = () => {
    clearTimeout(timer);
    timer = undefined;
    children.clear();
    channels.clear();
    // Of one batch, the map hears only the last touches.
    const touches = {
      read: held.flatMap(({ read }) => read),
      written: held.flatMap(({ written }) => written),
    };
    batch(() => held.splice(0).forEach((update) => model.apply({ ...update, ...touches })));
  };

  return (update) => {
    held.push(update);
    for (const { tid, pid } of update.threads) {
      if (pid >= 0 && !model.threads.peek().has(tid)) children.add(tid);
    }
    for (const { id } of update.channels) if (!model.channels.peek().has(id)) channels.add(id);
    for (const tid of update.gone.threads) children.delete(tid);
    for (const id of update.gone.channels) channels.delete(id);
    if (update.snapshot || children.size + channels.size === 0) release();
    else timer ??= setTimeout(release, MOST_HELD_MS);
  };
}
