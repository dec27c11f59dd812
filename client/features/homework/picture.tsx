// The run behind an answer, in the inspector. It opens at the step that decides the answer.

import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { unpackTimeline } from "../../../core/timeline/timeline.ts";
import { Controls } from "../../timeline/controls.ts";
import { Playback } from "../../timeline/playback.ts";
import { RecordedInspector } from "../../timeline/recorded_inspector.tsx";
import { Button } from "../../ui/widgets.tsx";

export function Picture({ load }: { load(): Promise<Uint8Array> }): JSX.Element {
  const [controls, setControls] = useState<Controls | "failed">();
  const open = () => controlsOn(load()).then(setControls, () => setControls("failed"));
  useEffect(() => void open(), []);
  // It keeps its place meanwhile, so that the page does not jump.
  if (!controls) return <div class="panel inspector" />;
  if (controls === "failed") return <Button label="The picture did not load. Try again" onClick={open} />;
  return <RecordedInspector controls={controls} label="Picture" />;
}

async function controlsOn(packed: Promise<Uint8Array>): Promise<Controls> {
  const [timeline, controls] = [unpackTimeline(await packed), new Controls()];
  const deciding = timeline.position;
  await controls.open(() => new Playback(timeline));
  await controls.goTo(deciding);
  return controls;
}
