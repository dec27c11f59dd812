// The bar under the inspector: the controls, and in a timeline the sentence for the step on show.

import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect } from "preact/hooks";
import { grouped } from "../../core/text/mod.ts";
import { CoverNote } from "../inspector/cover.tsx";
import { Button, classes, Icon } from "../ui/widgets.tsx";
import { ChapterPicker, Comparisons } from "./chapters.tsx";
import type { Controls } from "./controls.ts";
import { listenToKeys } from "./keys.ts";
import type { Playback } from "./playback.ts";

interface BarProps {
  controls: Controls;
  /** A run that can be stepped through. */
  offer?: ComponentChildren;
  tools: ComponentChildren;
}

export function TimelineBar({ controls, offer, tools }: BarProps): JSX.Element {
  // At once, or a key that is pressed while one bar takes the place of another would be lost.
  useLayoutEffect(() => listenToKeys(controls), [controls]);
  const [playback, isPlaying] = [controls.playback.value, controls.isPlaying.value];
  const { start, last, position } = controls.range.value;
  const isLesson = playback?.timeline.kind === "lesson" && playback.hasStage;
  const isAtEnd = !playback || (position === last && !playback.isRoom);
  // A button that is disabled would lose the focus, and with it the keys, so those are only `idle`.
  return (
    <div class="timeline" role="group" aria-label="History">
      {playback && <Moment playback={playback} controls={controls} />}
      <div class="row controls">
        <Button
          label="Back"
          icon="back"
          look={classes("folds", position === start && "idle")}
          hint="Back (← or Page Up)"
          onClick={() => controls.back()}
        />
        <Button
          label={isLesson ? "Next" : "Forward"}
          icon="forward"
          look={classes("forward", !isLesson && "folds", isAtEnd ? "idle" : isLesson && "primary")}
          hint="Forward (→ or Page Down)"
          onClick={() => controls.forward()}
        />
        <Button
          label={isPlaying ? "Stop" : "Play"}
          icon={isPlaying ? "pause" : "play"}
          look="bare"
          onClick={() => controls.togglePlay()}
        />
        <input
          type="range"
          aria-label="Step"
          min={start}
          max={last}
          value={position}
          aria-valuetext={playback ? stepOf(playback, last, String) : "live"}
          onInput={({ currentTarget }) => controls.goTo(currentTarget.valueAsNumber)}
        />
        {controls.present && (
          <Button
            label="Live"
            look={classes("live", playback && (isAtEnd || !isLesson) && "primary")}
            hint={playback ? "Back to the room as it is now" : "This is the room as it is now"}
            pressed={!playback}
            onClick={() => controls.goLive()}
          />
        )}
        {offer}
        <span class="row tools">{tools}</span>
      </div>
    </div>
  );
}

function stepOf(playback: Playback, last: number, spelled: (count: number) => string = grouped): string {
  return `step ${spelled(playback.countAt(playback.position.value))} of ${spelled(playback.countAt(last))}`;
}

function Moment({ playback, controls }: { playback: Playback; controls: Controls }): JSX.Element {
  const { isRoom, title, sentence } = playback;
  return (
    <div class="moment">
      <div class="row">
        <Icon name="history" />
        <b class="clip">{isRoom ? "The past" : title}</b>
        <span class="position">{stepOf(playback, controls.range.value.last)}</span>
        {playback.timeline.chapters?.[0] && <ChapterPicker playback={playback} controls={controls} />}
      </div>
      {playback.chapter?.comparisons && <Comparisons chapter={playback.chapter} />}
      <p class="sentence" role="status" tabIndex={0}>
        {controls.isCovered.value ? <CoverNote /> : sentence.value}
      </p>
    </div>
  );
}
