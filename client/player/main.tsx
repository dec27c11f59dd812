// Starts a recording: the inspector and the controls of the page, on the timeline that is in this very file.

import type { JSX } from "preact";
import { readRecording } from "../../core/timeline/recording.ts";
import { saveFigure } from "../figures/save_figure.tsx";
import { Controls } from "../timeline/controls.ts";
import { Playback } from "../timeline/playback.ts";
import { RecordedInspector } from "../timeline/recorded_inspector.tsx";
import { Stage } from "../timeline/stage.tsx";
import { attempt, Dialogs } from "../ui/dialogs.tsx";
import { classes, Empty, Tool } from "../ui/widgets.tsx";
import { Header, startPage } from "./frame.tsx";

function Player({ controls, playback }: { controls: Controls; playback: Playback }): JSX.Element {
  const saveAsFigure = () => attempt(() => saveFigure(controls, []));
  return (
    <>
      <Header kind="recording">
        <b class="clip">{playback.title}</b>
      </Header>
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

await startPage(async (data) => {
  const [playback, controls] = [new Playback(await readRecording(data)), new Controls()];
  await controls.open(() => playback);
  document.title = `${playback.title} · ThreadOS Live`;
  return <Player controls={controls} playback={playback} />;
}, <Empty title="This recording is damaged">It may have been cut short. Ask for the file again.</Empty>);
