// A terminal that can only be read: one of a lesson, of a recording, or of the lecturer.

import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { escapeLine } from "../../core/text/mod.ts";
import type { TerminalText } from "../../core/timeline/timeline.ts";
import { Avatar, classes, tinted } from "../ui/widgets.tsx";

const PIECES_SHOWN = 400;

interface ShownTerminalProps {
  kind: "Recorded" | "Presented";
  thread: { tid: number; name: string };
  /** The latest text is this one's. */
  isLatest: boolean;
  /** It is the one to keep in sight where not all of them fit. */
  isCurrent?: boolean;
  texts: TerminalText[];
}

export function ShownTerminal(
  { kind, thread: { tid, name }, isLatest, isCurrent, texts }: ShownTerminalProps,
): JSX.Element {
  const screen = useRef<HTMLDivElement>(null);
  // New text scrolls it to its end, and so does a new size. Otherwise its reader may scroll back.
  const toEnd = () => void (screen.current?.scrollTo(0, screen.current.scrollHeight));
  useLayoutEffect(toEnd, [texts.at(-1)]);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(toEnd);
    observer.observe(screen.current!);
    return () => observer.disconnect();
  }, []);
  return (
    <section
      class={classes("panel pane", isLatest && "focused", isCurrent && "current")}
      style={tinted(tid)}
      aria-label={`${kind} terminal of thread ${tid}`}
    >
      <div class="row pane-title">
        <Avatar tid={tid} />
        <b class="clip">{escapeLine(name)}</b>
        <span class="muted clip">thread {tid}</span>
        {kind === "Presented" && <span class="tag push">presented</span>}
      </div>
      <div class="pane-body">
        <div class="screen mono" tabIndex={0} ref={screen}>
          {texts.slice(-PIECES_SHOWN).map(({ style, text }, i, pieces) => {
            const isMidLine = i > 0 && !pieces[i - 1].text.endsWith("\n");
            const breaks = isMidLine && style !== "plain" && style !== pieces[i - 1].style;
            // A cover hides the inner one, from a screen reader too, and paints the outer one.
            return (
              <span key={i} class={style}>
                {breaks && "\n"}
                <span>{text}</span>
              </span>
            );
          })}
        </div>
      </div>
    </section>
  );
}
