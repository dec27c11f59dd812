// What stands beside the inspector in a lesson or a recording: the note, and the terminals as they were.

import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { TerminalText } from "../../core/timeline/timeline.ts";
import { LessonQuestion } from "../features/lecture/question.tsx";
import { Markdown } from "./markdown.tsx";
import type { Playback } from "./playback.ts";
import { ShownTerminal } from "./shown_terminal.tsx";

export function Stage({ playback }: { playback: Playback }): JSX.Element {
  const { timeline: { notes, transcript }, position: { value: position }, firstOnShow, model } = playback;
  const note = notes?.findLast(({ step }) => step <= position)?.text;
  const threads = model.threads.value;
  const shown = Map.groupBy(transcript!.filter(({ step }) => step <= position), ({ tid }) => tid);
  const isNew = (texts: TerminalText[] = []) => texts.length > 0 && texts.at(-1)!.step >= firstOnShow;
  const tids = [...new Set(transcript!.map(({ tid }) => tid))].filter((tid) =>
    threads.has(tid) || isNew(shown.get(tid))
  );
  const stage = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    // Only the list of terminals scrolls. `scrollIntoView` would move a page that this one is a frame of, too.
    const [panes, latest] = [".panes", ".focused"].map((part) =>
      stage.current!.querySelector<HTMLElement>(part)
    );
    if (latest) {
      panes!.scrollTop += latest.getBoundingClientRect().bottom - panes!.getBoundingClientRect().bottom;
    }
  }, [position]);
  return (
    <div class="stage" ref={stage}>
      {note && (
        <section class="panel note" aria-label="Note" tabIndex={0}>
          <Markdown text={note} />
        </section>
      )}
      <LessonQuestion playback={playback} />
      <div class="panes shown">
        {tids.sort((a, b) => a - b).map((tid) => (
          <ShownTerminal
            key={tid}
            kind="Recorded"
            thread={{ tid, name: threads.get(tid)?.name ?? "ended" }}
            isLatest={isNew(shown.get(tid))}
            texts={shown.get(tid) ?? []}
          />
        ))}
      </div>
    </div>
  );
}
