// What stands beside the inspector in a lesson or a recording: the note, and the terminals as they were.

import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { TerminalText } from "../../core/timeline/timeline.ts";
import { LessonQuestion } from "../features/lecture/question.tsx";
import { bringIntoView } from "../ui/scrolling.ts";
import { Note } from "./markdown.tsx";
import type { Playback } from "./playback.ts";
import { ShownTerminal } from "./shown_terminal.tsx";

export function Stage({ playback }: { playback: Playback }): JSX.Element {
  const { timeline: { transcript }, position: { value: position }, firstOnShow, model, note } = playback;
  const threads = model.threads.value;
  const shown = Map.groupBy(transcript!.filter(({ step }) => step <= position), ({ tid }) => tid);
  const isNew = (texts: TerminalText[] = []) => texts.length > 0 && texts.at(-1)!.step >= firstOnShow;
  const tids = [...new Set(transcript!.map(({ tid }) => tid))].filter((tid) =>
    threads.has(tid) || isNew(shown.get(tid))
  );
  const current = playback.lastTypedIn(tids);
  const panes = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const showCurrent = () => bringIntoView(panes.current!.querySelector(".current"));
    showCurrent();
    // The list also gets another height when a phone is turned, or a question is answered.
    const observer = new ResizeObserver(showCurrent);
    observer.observe(panes.current!);
    return () => observer.disconnect();
  }, [playback, position]);
  return (
    <div class="stage narrated">
      {note && <Note key={note} text={note} />}
      <LessonQuestion playback={playback} />
      <div class="panes shown" ref={panes}>
        {tids.sort((a, b) => a - b).map((tid) => (
          <ShownTerminal
            key={tid}
            kind="Recorded"
            thread={{ tid, name: threads.get(tid)?.name ?? "ended" }}
            isLatest={isNew(shown.get(tid))}
            isCurrent={tid === current}
            texts={shown.get(tid) ?? []}
          />
        ))}
      </div>
    </div>
  );
}
