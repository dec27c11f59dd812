// The inspector and its bar on a timeline that has no live room behind it.

import type { ComponentChildren, JSX } from "preact";
import { Inspector } from "../inspector/inspector.tsx";
import { save } from "../ui/save.ts";
import { TimelineBar } from "./bar.tsx";
import type { Controls } from "./controls.ts";

export function RecordedInspector(
  { controls, label, tools }: { controls: Controls; label: string; tools?: ComponentChildren },
): JSX.Element {
  const model = controls.model.value;
  return (
    <section class="panel inspector" aria-label={label}>
      <Inspector
        model={model}
        choices={controls.choices}
        own={[]}
        onGoTo={(step) => controls.goTo(step)}
        onDownload={async (file) => save(await model.probe.peek(file) ?? "", file)}
      />
      <TimelineBar controls={controls} tools={tools} />
    </section>
  );
}
