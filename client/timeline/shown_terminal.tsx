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
          <Printed texts={texts.slice(-PIECES_SHOWN)} />
        </div>
      </div>
    </section>
  );
}

/** `read` prints no newline, so a prompt, a remark and another thread's text each start a line of their own. */
export function Printed({ texts }: { texts: TerminalText[] }): JSX.Element[] {
  return texts.map(({ tid, style, text }, i) => {
    const before = texts[i - 1];
    const breaks = before && !before.text.endsWith("\n") &&
      (tid !== before.tid || (style !== "plain" && style !== before.style));
    // A cover hides the inner one, from a screen reader too, and paints the outer one.
    return (
      <span key={i} class={style} style={tinted(tid)}>
        {breaks && "\n"}
        <span>{text}</span>
      </span>
    );
  });
}
