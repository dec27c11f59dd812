// Runs a lesson in this page. It needs the whole room, so the page fetches it only for a lesson.

import { FEATURES } from "../../../core/features.ts";
import {
  type LessonMoment,
  type LessonOptions,
  playLesson,
  playUpTo,
} from "../../../core/features/lesson/play.ts";
import type { LessonFile } from "../../../core/features/lesson/script.ts";
import { quote } from "../../../core/text/mod.ts";
import { PAGE_CLOCK } from "../../local/clock.ts";
import { Playback } from "../../timeline/playback.ts";
import { withProgress } from "../../ui/dialogs.tsx";

export async function playbackOf(lesson: LessonFile): Promise<Playback> {
  return new Playback(await inPage(lesson, (options) => playLesson(lesson, options)));
}

export function momentAt(stop: number, lesson: LessonFile): Promise<LessonMoment> {
  return inPage(lesson, (options) => playUpTo(stop, lesson, options));
}

async function inPage<T>({ name }: LessonFile, play: (options: LessonOptions) => Promise<T>): Promise<T> {
  const start = (onProgress: LessonOptions["onProgress"]) =>
    play({ features: FEATURES, clock: PAGE_CLOCK, onProgress });
  try {
    return await withProgress("Preparing the lesson", start);
  } catch (error) {
    throw new Error(`Cannot play ${quote(name)}: ${(error as Error).message}.`);
  }
}
