// The page that `threados check --out` writes: each finding's calls, and their disk beside ours after each.

import { useSignal } from "@preact/signals";
import { type JSX, render } from "preact";
import { useEffect, useMemo } from "preact/hooks";
import type { Clue } from "../../../core/features/check/places.ts";
import type { WalkedFinding, Walkthrough } from "../../../core/features/check/walkthrough.ts";
import { escapeLine } from "../../../core/text/mod.ts";
import { Unpacker } from "../../../core/timeline/packing.ts";
import { bytesInPage } from "../../../core/base/page_data.ts";
import { unpackTimeline } from "../../../core/timeline/timeline.ts";
import { Choices } from "../../inspector/choices.ts";
import { DiskPanel } from "../../inspector/disk/view.tsx";
import { Playback } from "../../timeline/playback.ts";
import { Brand, Looks } from "../../ui/looks.tsx";
import { bringIntoView } from "../../ui/scrolling.ts";
import { Button, classes, Empty } from "../../ui/widgets.tsx";

function CheckPage({ headline, notes, findings }: Walkthrough): JSX.Element {
  const chosen = useSignal(0);
  const finding = findings[chosen.value];
  return (
    <>
      <header class="row top">
        <div class="row place">
          <Brand />
          <span class="tag role">check</span>
          <b class="clip" title={headline}>{headline}</b>
        </div>
        <div class="row actions">
          <Looks />
        </div>
      </header>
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
  { finding: { calls, clues, disks, source }, notes, children }: {
    finding: WalkedFinding;
    notes: string[];
    children: JSX.Element;
  },
): JSX.Element {
  const last = calls.length - 1;
  const at = useSignal(last);
  const move = (by: number) => at.value = Math.max(0, Math.min(last, at.value + by));
  useEffect(() => bringIntoView(document.querySelector(".check-calls [aria-current=true]")), [at.value]);
  useEffect(() => {
    const onKey = ({ key, target }: KeyboardEvent) => {
      if (!(target as Element).closest("input, select, pre, [role=slider]")) {
        move({ ArrowLeft: -1, ArrowRight: 1 }[key] ?? 0);
      }
    };
    addEventListener("keydown", onKey);
    return () => removeEventListener("keydown", onKey);
  }, []);
  return (
    <main class="desk check">
      <section class="panel check-story" aria-label="Calls">
        {children}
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
          <Clues clues={at.value === last ? clues : calls[at.value].accesses} />
          <p class="muted">Source: {source}.</p>
          {notes.map((note) => <p key={note} class="muted">{escapeLine(note)}</p>)}
        </div>
      </section>
      {disks && (
        <DiskAt
          title="Your disk"
          packed={disks.theirs}
          position={at.value + 1}
          hint="without what is still in memory"
        />
      )}
      {disks && (
        <DiskAt
          title="Our disk"
          packed={disks.ours}
          position={at.value + 1}
          hint="whose blocks may differ"
        />
      )}
    </main>
  );
}

function Clues({ clues }: { clues: Clue[] }): JSX.Element {
  return (
    <>
      {clues.length === 0 && <p>It used no block.</p>}
      {clues.map(({ text, place }, i) => (
        <p key={i}>
          {escapeLine(text)} {place && <b>{escapeLine(place.file)}:{place.line}</b>}
          {place && <code>{escapeLine(place.text)}</code>}
        </p>
      ))}
    </>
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
      <h2>
        {title}, <span class="muted">{hint}</span>
      </h2>
      <div class="view">
        <DiskPanel model={model} choices={useMemo(() => new Choices(), [])} />
      </div>
    </section>
  );
}

const app = document.getElementById("app")!;
try {
  const bytes = await bytesInPage(document.getElementById("timeline")!.textContent);
  document.title = "Check · ThreadOS Live";
  render(<CheckPage {...new Unpacker(bytes).value<Walkthrough>()} />, app);
} catch {
  render(<Empty title="This page is damaged">It may have been cut short. Run the check again.</Empty>, app);
}
