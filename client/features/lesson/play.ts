// Runs a lesson in this page. It needs the whole room, so the page fetches it only for a lesson.

import { FEATURES } from "../../../core/features.ts";
import { playLesson } from "../../../core/features/lesson/play.ts";
import { type Clock, shared, TIMERS } from "../../../core/room/pacing/clock.ts";
import { quote } from "../../../core/text/mod.ts";
import { Playback } from "../../timeline/playback.ts";

/** A timer would take 4 ms for each round, and a second in a tab that is not on show. */
const nextRound = shared((callback) => {
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = () => {
    port1.close();
    callback();
  };
  port2.postMessage(null);
});

const PAGE_CLOCK: Clock = { ...TIMERS, nextRound, inputPolled: shared((callback) => setTimeout(callback)) };

export async function playbackOf(name: string, bytes: Uint8Array): Promise<Playback> {
  try {
    const options = { name: name.replace(/(?<=.)\.\w+$/, ""), features: FEATURES, clock: PAGE_CLOCK };
    return new Playback(await playLesson(bytes, options));
  } catch (error) {
    throw new Error(`Cannot play ${quote(name)}: ${(error as Error).message}.`);
  }
}
