// What stands beside the inspector in a race: its outcomes, and its threads side by side, each before its next call.

import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { linesAround, type RacerView } from "../../../core/features/race/recorded_run.ts";
import { escapeLine } from "../../../core/text/mod.ts";
import { LEAST_WIDTH } from "../../page/arrangement.ts";
import { windowSize } from "../../ui/preferences.ts";
import { bringIntoView } from "../../ui/scrolling.ts";
import { Avatar, Button, classes, tinted } from "../../ui/widgets.tsx";
import { Facts, Outcomes } from "./outcomes.tsx";
import type { RaceView, ShownScene } from "./view.ts";

const LINES_AROUND = 100;
/** With more threads, and on a phone, each shows only its line. */
const MOST_WITH_PROGRAM = 3;
/** In pixels. A lower window has the layout of a phone, as in race.css. */
const LEAST_HEIGHT = 480;
const PRINTED_SHOWN = 2000;

export function RaceStage({ race }: { race: RaceView }): JSX.Element | null {
  const { shown } = race;
  const { width, height } = windowSize.value;
  const isSmall = width < LEAST_WIDTH || height < LEAST_HEIGHT;
  const racers = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    if (!shown || !racers.current!.checkVisibility()) return;
    // The page's last screenful has all that a move changes.
    if (isSmall) scrollTo(0, document.documentElement.scrollHeight);
    bringIntoView(racers.current!.children[indexToWatch(shown)] ?? null);
  }, [shown?.scene, width]);
  if (!shown) return null;
  const { scene: { threads, printed, outcome } } = shown;
  const isDoomed = race.offer.endless === shown.schedule;
  const isCompact = threads.length > MOST_WITH_PROGRAM || isSmall;
  return (
    <div class="stage race">
      <Outcomes race={race} isOnStage />
      <div class={classes("racers", isCompact && "compact")} ref={racers}>
        {threads.map((thread) => <Racer key={thread.tid} thread={thread} race={race} shown={shown} />)}
      </div>
      <section class="panel order" aria-label="This order" tabIndex={0}>
        <p role="status">
          <Progress shown={shown} isDoomed={isDoomed} />
        </p>
        {shown.scene.move && (
          <p class="muted">
            Schedule <code>{shown.schedule}</code>
          </p>
        )}
        {printed && !outcome && (
          <div class="printed">
            <span class="muted">Printed</span>
            <pre>{printed.slice(-PRINTED_SHOWN)}</pre>
          </div>
        )}
      </section>
    </div>
  );
}

/** The thread that is likely to be stepped next. */
function indexToWatch({ scene: { threads, move }, planned }: ShownScene): number {
  const able = threads.filter(({ call }) => call).map(({ tid }) => tid);
  const watched = planned ?? able.find((tid) => tid === move?.tid) ?? able[0];
  return threads.findIndex(({ tid }) => tid === watched);
}

function Progress({ shown, isDoomed }: { shown: ShownScene; isDoomed: boolean }): JSX.Element {
  const { scene: { threads }, planned, label } = shown;
  if (label) {
    return (
      <>
        This order ends with: <Facts facts={label} />
      </>
    );
  }
  const able = threads.filter(({ call }) => call);
  if (able.length === 0) {
    return <span>No thread can go, so this order never ends. Go Back.</span>;
  }
  if (isDoomed) return <span>From here on, no order ends. Step on to see why.</span>;
  if (able.length === 1) return <span>Only thread {able[0].tid} can go.</span>;
  return planned === undefined
    ? <span>Choose the thread that makes the next call.</span>
    : <span>Forward lets thread {planned} go. Step another thread to branch.</span>;
}

function Racer(
  { thread, race, shown }: { thread: RacerView; race: RaceView; shown: ShownScene },
): JSX.Element {
  const { tid, name, call, waitsIn, variables } = thread;
  const { move } = shown.scene;
  // A button that is disabled would lose the focus, and with it the keys.
  const idle = !call && "idle";
  return (
    <section
      class={classes("panel racer", move?.tid === tid && "moved")}
      style={tinted(tid)}
      aria-label={`Thread ${tid}`}
    >
      <div class="row pane-title">
        <Avatar tid={tid} />
        <b class="clip">{escapeLine(name)}</b>
        <span class="muted clip">thread {tid}</span>
      </div>
      <Code {...thread} />
      <p class="variables mono muted">{variables.join(" ")}</p>
      <p class="next">
        <span class={classes("muted", call && "lead")}>
          {call ? "Next" : waitsIn ? "Waits in" : "Has ended"}
        </span>{" "}
        <code>{call ?? escapeLine(waitsIn ?? "")}</code>
      </p>
      <div class="row">
        <Button
          label={`Step ${tid}`}
          look={classes("step", idle, call && (shown.planned ?? tid) === tid && "primary")}
          hint={`Let thread ${tid} make this one call`}
          onClick={() => race.step(tid)}
        />
        <Button
          label="Run on"
          look={classes(idle)}
          hint={`Let thread ${tid} go on until it ends or waits`}
          onClick={() => race.step(tid, { runsOn: true })}
        />
      </div>
    </section>
  );
}

function Code({ place, tid, hasFinished }: RacerView): JSX.Element {
  const list = useRef<HTMLOListElement>(null);
  useLayoutEffect(() => {
    // Only the list scrolls, and only if it must, so that the eye can follow the line.
    const [box, line] = [list.current!, list.current!.querySelector<HTMLElement>("[aria-current]")];
    const top = (line?.offsetTop ?? 0) - box.scrollTop;
    if (line && (top < 0 || top + line.offsetHeight > box.clientHeight)) {
      box.scrollTop = line.offsetTop - (box.clientHeight - line.offsetHeight) / 2;
    }
  });
  return (
    <ol class="code mono" ref={list} tabIndex={0} aria-label={`Program of thread ${tid}`}>
      {place &&
        linesAround(place, LINES_AROUND).map(([number, text]) => (
          <li key={number} aria-current={number === place.line && !hasFinished ? "step" : undefined}>
            <span class="muted">{number}</span>
            <span>{text}</span>
          </li>
        ))}
    </ol>
  );
}
