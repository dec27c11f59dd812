// What stands beside the inspector in a lesson or a recording: the note, and the terminals as they were.

import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { escapeLine } from "../../core/text.ts";
import type { TerminalText } from "../../core/timeline/timeline.ts";
import { Avatar, classes, tinted } from "../widgets.tsx";
import { Markdown } from "./markdown.tsx";
import type { Playback } from "./playback.ts";

/** Of each terminal. */
const PIECES_SHOWN = 400;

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
      <div class="panes">
        {tids.sort((a, b) => a - b).map((tid) => (
          <section
            key={tid}
            class={classes("panel pane", isNew(shown.get(tid)) && "focused")}
            style={tinted(tid)}
            aria-label={`Recorded terminal of thread ${tid}`}
          >
            <div class="row pane-title">
              <Avatar tid={tid} />
              <b class="clip">{escapeLine(threads.get(tid)?.name ?? "ended")}</b>
              <span class="muted clip">thread {tid}</span>
            </div>
            <Screen texts={shown.get(tid) ?? []} />
          </section>
        ))}
      </div>
    </div>
  );
}

function Screen({ texts }: { texts: TerminalText[] }): JSX.Element {
  const screen = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => void (screen.current!.scrollTop = screen.current!.scrollHeight));
  return (
    <div class="pane-body">
      <div class="screen mono" tabIndex={0} ref={screen}>
        {texts.slice(-PIECES_SHOWN).map(({ style, text }, i, pieces) => {
          const isMidLine = i > 0 && !pieces[i - 1].text.endsWith("\n");
          const breaks = isMidLine && style !== "plain" && style !== pieces[i - 1].style;
          return <span key={i} class={style}>{breaks && "\n"}{text}</span>;
        })}
      </div>
    </div>
  );
}
