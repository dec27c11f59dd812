// The inspector and its bar on a timeline that has no live room behind it.

import type { ComponentChildren, JSX } from "preact";
import { Inspector } from "../inspector/inspector.tsx";
import { TimelineBar } from "./bar.tsx";
import type { Controls } from "./controls.ts";

export function RecordedInspector(
  { controls, label, tools }: { controls: Controls; label: string; tools?: ComponentChildren },
): JSX.Element {
  return (
    <section class="panel inspector" aria-label={label}>
      <Inspector
        model={controls.model.value}
        choices={controls.choices}
        own={[]}
        onGoTo={(step) => controls.goTo(step)}
      />
      <TimelineBar controls={controls} tools={tools} />
    </section>
  );
}
