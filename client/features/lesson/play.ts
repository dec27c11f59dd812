// Runs a lesson in this page. It needs the whole shell, so the page fetches it only for a lesson.

import { COMMANDS } from "../../../core/features.ts";
import { playLesson } from "../../../core/features/lesson/play.ts";
import { quote } from "../../../core/text/mod.ts";
import { Playback } from "../../timeline/playback.ts";

export async function playbackOf(name: string, bytes: Uint8Array): Promise<Playback> {
  try {
    return new Playback(
      await playLesson(bytes, { name: name.replace(/(?<=.)\.\w+$/, ""), commands: COMMANDS }),
    );
  } catch (error) {
    throw new Error(`Cannot play ${quote(name)}: ${(error as Error).message}.`);
  }
}
