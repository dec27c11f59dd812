// The whole page: the header, the terminals under any editor, and the inspector beside them.

import { type Signal, useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { explored } from "../images/image.ts";
import { ImageInspector } from "../images/image_inspector.tsx";
import { Dialogs } from "../ui/dialogs.tsx";
import { showsInspector, textSize, windowSize } from "../ui/preferences.ts";
import { clamp, classes } from "../ui/widgets.tsx";
import { arrange, type Arrangement } from "./arrangement.ts";
import type { Desk, Desks } from "./desk.ts";
import { DropZone } from "./drop.tsx";
import type { Staging } from "./feature.ts";
import { Header } from "./header.tsx";
import { LiveInspector, RoomBar } from "./live_inspector.tsx";
import { Panes } from "./panes.tsx";

/** The terminals' share of the width or the height, in percent. */
const SHARES: [number, number] = [20, 75];

export function App({ desks }: { desks: Desks }): JSX.Element {
  return (
    <>
      {desks.all.value.map((desk, i) => <DeskView key={desk.id} desk={desk} isOnTop={i === 0} />)}
      <Dialogs />
    </>
  );
}

/** One that is not on top keeps only its terminals and its editor, out of sight. */
function DeskView({ desk, isOnTop }: { desk: Desk; isOnTop: boolean }): JSX.Element {
  const { workspace, rewind, editing, features } = desk;
  const chosenShares = { left: useSignal<number>(), top: useSignal<number>() };
  const hasInspector = isOnTop && showsInspector.value;
  const image = explored.value;
  const [staging]: (Staging | undefined)[] = image || !isOnTop ? [] : [
    ...features.flatMap(({ stage }) => stage?.() ?? []),
    ...rewind.stage ? [{ element: rewind.stage, label: "Lesson" }] : [],
  ];
  const parts = (place: "banner" | "aboveTerminals" | "belowTerminals" | "tool") =>
    isOnTop && features.map((feature) => feature[place]?.());
  const isAttending = isOnTop && features.some(({ isAttending }) => isAttending?.());
  const editorPanel = editing.current.value?.panel;
  const { side, share: usual } = arrange(workspace.panes.value.length, {
    ...windowSize.value,
    rem: textSize.value,
    hasEditor: editorPanel !== undefined,
    shareOnShow: staging || features.some(({ isOnShow }) => isOnShow?.()) ? staging?.share ?? 40 : undefined,
  });
  const share = chosenShares[side].value ?? usual;
  return (
    <>
      {isOnTop && <Header desk={desk} />}
      <main
        hidden={!isOnTop}
        class={classes(
          "desk",
          side === "top" && "terminals-on-top",
          rewind.controls.isCovered.value && "covered",
          isAttending && "attending",
        )}
        style={`--share:${showsInspector.value ? share : 100}%`}
      >
        <div class="wing">
          {parts("banner")}
          <div class="bench">
            {staging?.element}
            {parts("aboveTerminals")}
            {editorPanel}
            <Panes workspace={workspace} editing={editing} />
            {parts("belowTerminals")}
          </div>
        </div>
        {hasInspector && <Splitter side={side} share={share} chosen={chosenShares[side]} />}
        {hasInspector && (
          <section class="panel inspector" aria-label="Inspector">
            {image ? <ImageInspector image={image} workspace={workspace} rewind={rewind} /> : (
              <LiveInspector
                workspace={workspace}
                rewind={rewind}
                editing={editing}
                isAttending={isAttending}
                tools={parts("tool")}
              />
            )}
          </section>
        )}
      </main>
      {staging && !showsInspector.value && (
        <section class="panel bar-alone" aria-label={staging.label}>
          <RoomBar rewind={rewind} own={[]} tools={parts("tool")} />
        </section>
      )}
      {isOnTop && <DropZone workspace={workspace} features={features} />}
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
