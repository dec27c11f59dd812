// Runs a lesson in this page. It needs the whole shell, so the page fetches it only for a lesson.

import { COMMANDS } from "../../core/commands.ts";
import { playLesson } from "../../core/labs/lesson/play.ts";
import { quote } from "../../core/text.ts";
import { Playback } from "./playback.ts";

export async function playbackOf(name: string, bytes: Uint8Array): Promise<Playback> {
  try {
    return new Playback(
      await playLesson(bytes, { name: name.replace(/(?<=.)\.\w+$/, ""), commands: COMMANDS }),
    );
  } catch (error) {
    throw new Error(`Cannot play ${quote(name)}: ${(error as Error).message}.`);
  }
}
