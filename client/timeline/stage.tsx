// What stands beside the inspector in a lesson or a recording: the note, and the terminals as they were.

import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { escapeLine } from "../../core/text.ts";
import type { TerminalText } from "../../core/timeline/timeline.ts";
import { Avatar, classes, tinted } from "../widgets.tsx";
import type { Playback } from "./playback.ts";

/** Of each terminal. */
const PIECES_SHOWN = 400;

export function hasStage(playback: Playback | undefined): boolean {
  return Boolean(playback?.timeline.transcript?.length);
}

export function Stage({ playback }: { playback: Playback }): JSX.Element {
  const { timeline: { notes, transcript }, position: { value: position }, firstOnShow, model } = playback;
  const note = notes?.findLast(({ step }) => step <= position)?.text;
  const threads = model.threads.value;
  const shown = Map.groupBy(transcript!.filter(({ step }) => step <= position), ({ tid }) => tid);
  const isNew = (texts: TerminalText[] = []) => texts.length > 0 && texts.at(-1)!.step >= firstOnShow;
  const tids = [...new Set(transcript!.map(({ tid }) => tid))].filter((tid) =>
    threads.has(tid) || isNew(shown.get(tid))
  );
  return (
    <div class="stage">
      {note && <section class="panel note" aria-label="Note" tabIndex={0}>{paragraphsOf(note)}</section>}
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

/** A little of Markdown: paragraphs, list items, code and bold. A link is only its text. */
function paragraphsOf(note: string): ComponentChildren {
  return note.split(/\n\s*\n|\n(?=\s*(?:[-*]|\d+\.) )/).map((paragraph, i) => (
    <p key={i}>
      {paragraph.replace(/\[([^\]]{1,200})\]\([^)]{1,500}\)/g, "$1").split(/(`[^`]+`|\*\*[^*]+\*\*)/).map((
        piece,
        n,
      ) =>
        n % 2 === 0
          ? piece
          : piece[0] === "`"
          ? <code key={n}>{piece.slice(1, -1)}</code>
          : <b key={n}>{piece.slice(2, -2)}</b>
      )}
    </p>
  ));
}
