// `threados record` and `threados playground`. Each saves one HTML file.

import { basename, extname } from "node:path";
import { FEATURES } from "../../core/features.ts";
import { playLesson } from "../../core/features/lesson/play.ts";
import { makePlayground } from "../../core/features/lesson/playground.ts";
import { type LessonFile, MAX_LESSON_BYTES } from "../../core/features/lesson/script.ts";
import { SystemError } from "../../core/fs/errors.ts";
import { type Subcommand, subcommand } from "../../core/shell/command.ts";
import { UsageError } from "../../core/shell/errors.ts";
import { flag, optional, rulesOption, short, word, wordOption } from "../../core/shell/params.ts";
import { escapeText, grouped, plural, utf8 } from "../../core/text/mod.ts";
import { makeRecording } from "../../core/timeline/recording.ts";
import type { Timeline } from "../../core/timeline/timeline.ts";
import { DENO_CLOCK } from "../clock.ts";
import { readLonePage } from "../http/client_files.ts";
import { hostFiles } from "../storage/patient_files.ts";
import { inspectImage, readStart, requireOtherFile, requirePlaceFor } from "./images.ts";

const MAX_PLAYGROUND_BYTES = 2_000_000;

/** An element that only such a file has. */
const MARKS = { recording: '<div id="timeline" hidden>', playground: '<div id="start" hidden>' };

export const record: Subcommand = subcommand({
  name: "record",
  summary: "run a lesson, and save it as one HTML file that plays without a server",
  params: {
    path: word("LESSON"),
    out: short("-o", wordOption("--out", "FILE", "by default the lesson's name, with .html")),
    force: short("-f", flag("--force", "replace FILE even if it is no recording")),
  },
  async run({ path, out = pageFor(path), force }) {
    await requirePlaceFor(out);
    const timeline = await play(path, await readLessonFile(path));
    const page = utf8(await makeRecording(timeline, { player: await readLonePage("player") }));
    await requireOtherFile(path, out, "lesson");
    await save(page, { out, force, kind: "recording" });
    return `${escapeText(out)}: ${plural(timeline.steps.length, "step")}, ${plural(page.length, "byte")}\n`;
  },
});

export const playground: Subcommand = subcommand({
  name: "playground",
  summary: "save the whole kernel and its page as one HTML file, which needs no server",
  params: {
    path: optional(word("LESSON")),
    disk: wordOption("--image", "IMAGE", "start with this disk, and not with a new one"),
    rules: rulesOption("start with these rules, and not with threados"),
    out: short(
      "-o",
      wordOption("--out", "FILE", "by default the lesson's name with .html, or playground.html"),
    ),
    force: short("-f", flag("--force", "replace FILE even if it is no playground")),
  },
  async run({ path, disk, rules, out = pageFor(path ?? "playground"), force }) {
    await requirePlaceFor(out);
    const start = { image: disk === undefined ? undefined : (await inspectImage(disk)).image, rules };
    const lesson = path === undefined ? undefined : await readLessonFile(path);
    // Its author should hear of a fault, and not its students.
    if (lesson) await play(path!, { ...lesson, start });
    const page = utf8(await makePlayground(await readLonePage("playground"), { ...start, lesson }));
    if (page.length >= MAX_PLAYGROUND_BYTES) {
      const sizes = `${grouped(page.length)} bytes, and must have under ${grouped(MAX_PLAYGROUND_BYTES)}`;
      throw new SystemError(
        "EFBIG",
        `the playground would have ${sizes}; put less on its disk or in its lesson`,
      );
    }
    if (path !== undefined) await requireOtherFile(path, out, "lesson");
    if (disk !== undefined) await requireOtherFile(disk, out);
    await save(page, { out, force, kind: "playground" });
    return `${escapeText(out)}: ${plural(page.length, "byte")}\n`;
  },
});

function pageFor(path: string): string {
  return `${basename(path, extname(path))}.html`;
}

async function readLessonFile(path: string): Promise<LessonFile> {
  return { name: basename(path), bytes: await readStart(path, MAX_LESSON_BYTES) };
}

function play(path: string, lesson: LessonFile): Promise<Timeline> {
  return playLesson(lesson, { features: FEATURES, clock: DENO_CLOCK }).catch((error) => {
    throw error instanceof UsageError ? new SystemError("EINVAL", `${path}: ${error.message}`) : error;
  });
}

async function save(
  page: Uint8Array,
  { out, force, kind }: { out: string; force: boolean; kind: keyof typeof MARKS },
): Promise<void> {
  const isOfKind = async () =>
    new TextDecoder().decode(await readStart(out, MAX_PLAYGROUND_BYTES)).includes(MARKS[kind]);
  if (!force && (await hostFiles.stat(out))?.size && !await isOfKind()) {
    throw new SystemError("EEXIST", `${out} exists and is no ${kind}; add --force to replace it`);
  }
  await Deno.writeFile(out, page);
}
