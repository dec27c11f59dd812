// Starts a recording: the inspector and the controls of the page, on the timeline that is in this very file.

import { type JSX, render } from "preact";
import { readRecording } from "../../core/timeline/recording.ts";
import { saveFigure } from "../figures/save_figure.tsx";
import { Controls } from "../timeline/controls.ts";
import { Playback } from "../timeline/playback.ts";
import { RecordedInspector } from "../timeline/recorded_inspector.tsx";
import { Stage } from "../timeline/stage.tsx";
import { attempt, Dialogs } from "../ui/dialogs.tsx";
import { Brand, Looks } from "../ui/looks.tsx";
import { classes, Empty, Tool } from "../ui/widgets.tsx";

function Player({ controls, playback }: { controls: Controls; playback: Playback }): JSX.Element {
  const saveAsFigure = () => attempt(() => saveFigure(controls, []));
  return (
    <>
      <header class="row top">
        <div class="row place">
          <Brand />
          <span class="tag role">recording</span>
          <b class="clip">{playback.title}</b>
        </div>
        <div class="row actions">
          <Looks />
        </div>
      </header>
      <main class={classes("desk recording", controls.isCovered.value && "covered")} style="--share:40%">
        {playback.hasStage && (
          <div class="bench">
            <Stage playback={playback} />
          </div>
        )}
        <RecordedInspector
          controls={controls}
          label="Inspector"
          tools={<Tool label="Save figure" icon="picture" onClick={saveAsFigure} />}
        />
      </main>
      <Dialogs />
    </>
  );
}

const app = document.getElementById("app")!;
try {
  const playback = new Playback(await readRecording(document.getElementById("timeline")!.textContent));
  const controls = new Controls();
  await controls.open(() => playback);
  document.title = `${playback.title} · ThreadOS Live`;
  render(<Player controls={controls} playback={playback} />, app);
} catch {
  render(
    <Empty title="This recording is damaged">It may have been cut short. Ask for the file again.</Empty>,
    app,
  );
}
