// The whole page: the header, the terminals under any editor, and the inspector beside them.

import { type Signal, useSignal } from "@preact/signals";
import type { JSX } from "preact";
import type { Classroom } from "../features/lecture/classroom.ts";
import { explored } from "../images/image.ts";
import { ImageInspector } from "../images/image_inspector.tsx";
import { RefusedScreen } from "../keys/refused_screen.tsx";
import { Dialogs } from "../ui/dialogs.tsx";
import { showsInspector, textSize, windowSize } from "../ui/preferences.ts";
import { clamp, classes } from "../ui/widgets.tsx";
import { arrange, type Arrangement } from "./arrangement.ts";
import { DropZone } from "./drop.tsx";
import type { Editing } from "./editing.tsx";
import { Header } from "./header.tsx";
import { LiveInspector, RoomBar } from "./live_inspector.tsx";
import { Panes } from "./panes.tsx";
import type { Rewind } from "./rewind.ts";
import type { Workspace } from "./workspace.ts";

/** The terminals' share of the width or the height, in percent. */
const SHARES: [number, number] = [20, 75];

interface AppProps {
  workspace: Workspace;
  rewind: Rewind;
  editing: Editing;
  classroom: Classroom;
}

export function App({ workspace, rewind, editing, classroom }: AppProps): JSX.Element {
  const chosenShares = { left: useSignal<number>(), top: useSignal<number>() };
  const refusal = workspace.refusal.value;
  if (refusal !== undefined) {
    return <RefusedScreen workspace={workspace} editing={editing} reason={refusal} />;
  }

  const image = explored.value;
  const stage = image ? undefined : rewind.stage;
  const isRace = stage !== undefined && rewind.controls.playback.value?.timeline.kind === "race";
  const editorPanel = editing.current.value?.panel;
  const { side, share: usual } = arrange(workspace.panes.value.length, {
    ...windowSize.value,
    rem: textSize.value,
    hasEditor: editorPanel !== undefined,
    hasSomethingOnShow: stage !== undefined || classroom.card.value !== undefined ||
      classroom.show.value !== undefined,
    hasRace: isRace,
  });
  const share = chosenShares[side].value ?? usual;
  return (
    <>
      <Header workspace={workspace} />
      <main
        class={classes("desk", side === "top" && "terminals-on-top")}
        style={`--share:${showsInspector.value ? share : 100}%`}
      >
        <div class="wing">
          {classroom.parts.value?.cards}
          <div class="bench">
            {stage}
            {classroom.parts.value?.terminals}
            {editorPanel}
            <Panes workspace={workspace} rewind={rewind} editing={editing} />
            {!isRace && rewind.race.value?.summary}
          </div>
        </div>
        {showsInspector.value && <Splitter side={side} share={share} chosen={chosenShares[side]} />}
        {showsInspector.value && (
          <section class="panel inspector" aria-label="Inspector">
            {image
              ? <ImageInspector image={image} workspace={workspace} rewind={rewind} />
              : <LiveInspector workspace={workspace} rewind={rewind} editing={editing} />}
          </section>
        )}
      </main>
      {stage && !showsInspector.value && (
        <section class="panel bar-alone" aria-label={isRace ? "Race" : "Lesson"}>
          <RoomBar rewind={rewind} own={[]} />
        </section>
      )}
      <DropZone workspace={workspace} rewind={rewind} />
      <Dialogs />
    </>
  );
}

function Splitter(
  { side, share, chosen }: Arrangement & { chosen: Signal<number | undefined> },
): JSX.Element {
  const choose = (percent: number) => chosen.value = clamp(percent, SHARES);
  const isTop = side === "top";
  const [less, more] = isTop ? ["ArrowUp", "ArrowDown"] : ["ArrowLeft", "ArrowRight"];
  const follow = ({ clientX, clientY }: PointerEvent, desk: DOMRect) =>
    choose(100 * (isTop ? (clientY - desk.top) / desk.height : clientX / desk.width));
  return (
    <div
      class="splitter"
      role="separator"
      tabIndex={0}
      aria-label={`${isTop ? "Height" : "Width"} of the terminals`}
      aria-orientation={isTop ? "horizontal" : "vertical"}
      aria-valuemin={SHARES[0]}
      aria-valuemax={SHARES[1]}
      aria-valuenow={Math.round(share)}
      onPointerDown={({ currentTarget, pointerId }) => currentTarget.setPointerCapture(pointerId)}
      onPointerMove={(event) =>
        event.currentTarget.hasPointerCapture(event.pointerId) &&
        follow(event, event.currentTarget.parentElement!.getBoundingClientRect())}
      onKeyDown={({ key }) => key === less ? choose(share - 5) : key === more && choose(share + 5)}
      onDblClick={() => chosen.value = undefined}
    />
  );
}
