// Runs a lesson in this page, to step through it or to go on from one of its moments. That needs the whole room,
// so the page fetches this only for a lesson.

import { FEATURES } from "../../../core/features.ts";
import { type LessonOptions, playLesson, playUpTo } from "../../../core/features/lesson/play.ts";
import type { LessonFile } from "../../../core/features/lesson/script.ts";
import { quote } from "../../../core/text/mod.ts";
import { PAGE_CLOCK } from "../../local/clock.ts";
import { localWorkspace } from "../../local/workspace.ts";
import { LEAST_WIDTH } from "../../page/arrangement.ts";
import type { PageContext } from "../../page/feature.ts";
import { Header } from "../../page/header.tsx";
import { goOnFrom } from "../../terminal/terminal_pane.tsx";
import { Note } from "../../timeline/markdown.tsx";
import { Playback } from "../../timeline/playback.ts";
import { attempt, withProgress } from "../../ui/dialogs.tsx";
import { Button } from "../../ui/widgets.tsx";

export async function playbackOf(lesson: LessonFile): Promise<Playback> {
  return new Playback(await play(lesson, playLesson));
}

/** Lays a desk with live terminals over the lesson on show. */
export async function tryFromHere(
  lesson: LessonFile,
  { workspace: below, rewind, desks }: PageContext,
): Promise<void> {
  const { controls } = rewind;
  const playback = controls.playback.value!;
  const { timeline: { stops, transcript }, start, position: { value: position } } = playback;
  // A line cannot be taken over in its middle.
  const stop = [start, ...stops!].find((each) => each >= position) ?? position;
  await controls.goTo(stop);
  const { room, terminals } = await play(lesson, (lesson, options) => playUpTo(stop, lesson, options));

  const workspace = localWorkspace(room, {
    source: below.venue.source,
    storageName: `${below.venue.storageName}#copy`,
  });
  const latestTid = transcript!.findLast(({ step, style }) => step <= stop && style === "prompt")?.tid;
  const latest = terminals.find(({ tid }) => tid === latestTid) ?? terminals.at(0);
  // A phone has room for one terminal under the note.
  if (innerWidth < LEAST_WIDTH) terminals.sort((a, b) => Number(b === latest) - Number(a === latest));
  for (const terminal of terminals) goOnFrom(workspace.adopt(terminal.client), () => terminal.handOver());
  if (latest) workspace.select(latest.client);
  else workspace.add({});

  const goBack = async () => {
    if (!await desks.close(workspace)) return;
    await room.close();
    rewind.takeKeyboard();
  };
  const place = (
    <>
      <Button
        label="Back to the lesson"
        icon="back"
        look="primary leave-copy"
        onClick={() => attempt(goBack)}
      />
      <span class="muted clip">A private copy, until you go back</span>
    </>
  );
  // The note may say what to try.
  const { note } = playback;
  const desk = desks.open(workspace, {
    header: <Header workspace={workspace} place={place} />,
    own: () => ({ isOnShow: () => true, aboveTerminals: () => note && <Note text={note} /> }),
  });
  desk.rewind.controls.choices.tab.value = controls.choices.tab.value;
}

function play<T>(
  lesson: LessonFile,
  run: (lesson: LessonFile, options: LessonOptions) => Promise<T>,
): Promise<T> {
  const name = quote(lesson.name);
  return withProgress(
    `Playing ${name}`,
    (onProgress) => run(lesson, { features: FEATURES, clock: PAGE_CLOCK, onProgress }),
  )
    .catch(({ message }: Error) => Promise.reject(new Error(`Cannot play ${name}: ${message}.`)));
}
