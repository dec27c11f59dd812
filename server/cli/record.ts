// `threados record`

import { basename, extname } from "node:path";
import { FEATURES } from "../../core/features.ts";
import { playLesson } from "../../core/features/lesson/play.ts";
import { MAX_LESSON_BYTES } from "../../core/features/lesson/script.ts";
import { SystemError } from "../../core/fs/errors.ts";
import { type Subcommand, subcommand } from "../../core/shell/command.ts";
import { UsageError } from "../../core/shell/errors.ts";
import { flag, short, word, wordOption } from "../../core/shell/params.ts";
import { escapeText, plural, utf8 } from "../../core/text/mod.ts";
import { makeRecording } from "../../core/timeline/recording.ts";
import { DENO_CLOCK } from "../clock.ts";
import { readPlayer } from "../http/client_files.ts";
import { hostFiles } from "../storage/patient_files.ts";
import { readStart, requireOtherFile } from "./images.ts";

export const record: Subcommand = subcommand({
  name: "record",
  summary: "run a lesson, and save it as one HTML file that plays without a server",
  params: {
    path: word("LESSON"),
    given: short("-o", wordOption("--out", "FILE", "by default the lesson's name, with .html")),
    force: short("-f", flag("--force", "replace FILE even if it is no recording")),
  },
  async run({ path, given, force }) {
    const name = basename(path, extname(path));
    const out = given ?? `${name}.html`;
    const timeline = await playLesson(await readStart(path, MAX_LESSON_BYTES), {
      name,
      features: FEATURES,
      clock: DENO_CLOCK,
    })
      .catch((error) => {
        throw error instanceof UsageError ? new SystemError("EINVAL", `${path}: ${error.message}`) : error;
      });
    const player = await readPlayer();
    await requireOtherFile(path, out, "lesson");
    if (!force && (await hostFiles.stat(out))?.size && !await isRecording(out)) {
      throw new SystemError("EEXIST", `${out} exists and is no recording; add --force to replace it`);
    }
    const page = utf8(await makeRecording(timeline, { player }));
    await Deno.writeFile(out, page);
    return `${escapeText(out)}: ${plural(timeline.steps.length, "step")}, ${plural(page.length, "byte")}\n`;
  },
});

async function isRecording(path: string): Promise<boolean> {
  return new TextDecoder().decode(await readStart(path, MAX_LESSON_BYTES)).includes(
    '<meta name="generator" content="ThreadOS Live">',
  );
}
