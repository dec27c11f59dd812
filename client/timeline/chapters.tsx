// A timeline's chapters, and for a test what the chapter on show expected and got.

import type { JSX } from "preact";
import type { Chapter } from "../../core/timeline/timeline.ts";
import { classes } from "../ui/widgets.tsx";
import type { Controls } from "./controls.ts";
import type { Playback } from "./playback.ts";

export function ChapterPicker(
  { playback, controls }: { playback: Playback; controls: Controls },
): JSX.Element {
  const { chapter, chapterTitles, timeline: { chapters, stops } } = playback;
  // A test's step is about what it leaves, and a part of a lesson is read from its start.
  const entranceOf = ({ first, last, comparisons }: Chapter) =>
    comparisons ? last : stops?.find((stop) => stop >= first) ?? first;
  return (
    <select
      class="field push"
      aria-label="Chapter"
      value={chapters!.indexOf(chapter!)}
      onChange={({ currentTarget }) => controls.goTo(entranceOf(chapters![Number(currentTarget.value)]))}
    >
      <option value={-1} disabled hidden={chapter !== undefined}>Choose a chapter</option>
      {chapters!.map(({ failure }, i) => (
        <option key={i} value={i}>{chapterTitles[i]}{failure === undefined ? "" : " (failed)"}</option>
      ))}
    </select>
  );
}

export function Comparisons({ chapter: { comparisons, failure } }: { chapter: Chapter }): JSX.Element {
  return (
    <div class="comparisons" role="group" aria-label="Expected and got" tabIndex={0}>
      <span class={`tag ${failure === undefined ? "good" : "bad"}`}>
        {failure === undefined ? "passed" : "failed"}
      </span>
      {failure !== undefined && <p class="differs">{failure}</p>}
      {comparisons!.map(({ what, expected, got }, i) => (
        <p key={i} class={classes(expected !== got && "differs")}>
          {what}: <span class="muted">expected</span> <code>{expected}</code>
          <span class="muted">, got</span> <code>{got}</code>
        </p>
      ))}
    </div>
  );
}
