// The page that `threados check --out` writes: each finding's calls, and their disk beside ours after each.

import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useMemo } from "preact/hooks";
import { bytesInPage } from "../../../core/base/page_data.ts";
import type { WalkedFinding, Walkthrough } from "../../../core/features/check/walkthrough.ts";
import { escapeLine } from "../../../core/text/mod.ts";
import { Unpacker } from "../../../core/timeline/packing.ts";
import { unpackTimeline } from "../../../core/timeline/timeline.ts";
import { Choices } from "../../inspector/choices.ts";
import { DiskPanel } from "../../inspector/disk/view.tsx";
import { Header, startPage } from "../../player/frame.tsx";
import { listenToKeys } from "../../timeline/keys.ts";
import { Playback } from "../../timeline/playback.ts";
import { bringIntoView } from "../../ui/scrolling.ts";
import { Button, clamp, classes, Empty } from "../../ui/widgets.tsx";

const THEIRS = {
  title: "Your disk",
  hint:
    "It lacks what is still in memory. A file whose name is not on it yet shows as lost-1, lost-2 and so on.",
};
const OURS = { title: "Our disk", hint: "It may use other blocks than yours does." };

function CheckPage({ headline, notes, findings }: Walkthrough): JSX.Element {
  const chosen = useSignal(0);
  const finding = findings[chosen.value];
  return (
    <>
      <Header kind="check" />
      {finding && <p class="check-headline">{headline}</p>}
      {finding
        ? (
          <Walk key={chosen.value} finding={finding} notes={notes}>
            <select
              class="field"
              aria-label="Fault"
              autofocus={chosen.value > 0}
              value={chosen.value}
              onChange={({ currentTarget }) => chosen.value = currentTarget.selectedIndex}
            >
              {findings.map(({ summary }, i) => <option key={i} value={i}>{i + 1}. {summary}</option>)}
            </select>
          </Walk>
        )
        : <Empty title={headline}>{notes.map(escapeLine).join(" ")}</Empty>}
    </>
  );
}

function Walk(
  { finding: { summary, calls, clues, disks, source }, notes, children }: {
    finding: WalkedFinding;
    notes: string[];
    children: JSX.Element;
  },
): JSX.Element {
  const last = calls.length - 1;
  const at = useSignal(last);
  const move = (by: number) => at.value = clamp(at.value + by, [0, last]);
  const shown = at.value === last ? clues : calls[at.value].accesses;
  useEffect(() => bringIntoView(document.querySelector(".check-calls [aria-current=true]")), [at.value]);
  useEffect(() => listenToKeys({ back: () => move(-1), forward: () => move(1) }), []);
  return (
    <main class="desk check">
      <section class="panel check-story" aria-label="Calls">
        {children}
        <h2>{summary}</h2>
        <div class="row">
          <Button label="Back" icon="back" disabled={at.value === 0} onClick={() => move(-1)} />
          <Button label="Forward" icon="forward" disabled={at.value === last} onClick={() => move(1)} />
          <span class="muted clip">Call {at.value + 1} of {calls.length}</span>
        </div>
        <ol class="check-calls mono">
          {calls.map(({ text, expected, got }, i) => (
            <li key={i}>
              <button
                type="button"
                class={classes(i === last && "bad")}
                aria-current={i === at.value}
                onClick={() => at.value = i}
              >
                {text}
                {(i === at.value || i === last) && <small>expected {expected}, got {escapeLine(got)}</small>}
              </button>
            </li>
          ))}
        </ol>
        <div class="check-clues" tabIndex={0} role="region" aria-label="Clues">
          {shown.length === 0 && <p>It used no block.</p>}
          {shown.map(({ text, place }, i) => (
            <p key={i}>
              {escapeLine(text)} {place && <b>{escapeLine(place.file)}:{place.line}</b>}
              {place && <code>{escapeLine(place.text)}</code>}
            </p>
          ))}
          <p class="muted">Source: {source}.</p>
          {notes.map((note) => <p key={note} class="muted">{escapeLine(note)}</p>)}
        </div>
      </section>
      {disks && <DiskAt {...THEIRS} packed={disks.theirs} position={at.value + 1} />}
      {disks && <DiskAt {...OURS} packed={disks.ours} position={at.value + 1} />}
    </main>
  );
}

function DiskAt(
  { title, hint, packed, position }: { title: string; hint: string; packed: Uint8Array; position: number },
): JSX.Element {
  const playback = useMemo(() => new Playback(unpackTimeline(packed)), [packed]);
  const { model } = playback;
  useMemo(() => {
    playback.show(position);
    // Between two calls their disk may lag behind their memory, which is no fault.
    model.disk.value = { ...model.disk.peek()!, findings: [] };
  }, [playback, position]);
  return (
    <section class="panel inspector" aria-label={title}>
      <h2>{title}</h2>
      <div class="view">
        <DiskPanel model={model} choices={useMemo(() => new Choices(), [])} />
      </div>
      <p class="muted">{hint}</p>
    </section>
  );
}

document.title = "Check · ThreadOS Live";
await startPage(
  async (data) => <CheckPage {...new Unpacker(await bytesInPage(data)).value<Walkthrough>()} />,
  <Empty title="This page is damaged">It may have been cut short. Run the check again.</Empty>,
);
