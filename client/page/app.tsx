// The whole page: the header, the terminals under any editor, and the inspector beside them.

import { type Signal, useSignal } from "@preact/signals";
import type { JSX } from "preact";
import type { Action } from "../../core/protocol.ts";
import { Inspector } from "../inspector/inspector.tsx";
import type { Model } from "../inspector/model.ts";
import { showsInspector, textSize, windowSize } from "../preferences.ts";
import { Button, clamp, classes, Icon } from "../widgets.tsx";
import { arrange, type Arrangement } from "./arrangement.ts";
import { attempt, Dialogs } from "./dialogs.tsx";
import { DropZone } from "./drop.tsx";
import type { Editing } from "./editing.tsx";
import { RefusedScreen } from "./refused_screen.tsx";
import { Header } from "./header.tsx";
import { explore, explored } from "./image.ts";
import { ImageInspector } from "./image_inspector.tsx";
import { Panes, perform } from "./panes.tsx";
import { request } from "./requests.ts";
import { chooseFiles } from "./transfers.tsx";
import type { Workspace } from "./workspace.ts";

/** The terminals' share of the width or the height, in percent. */
const SHARES: [number, number] = [20, 75];

interface AppProps {
  workspace: Workspace;
  model: Model;
  editing: Editing;
}

export function App({ workspace, model, editing }: AppProps): JSX.Element {
  const chosenShares = { left: useSignal<number>(), top: useSignal<number>() };
  const refusal = workspace.refusal.value;
  if (refusal !== undefined) return <RefusedScreen workspace={workspace} reason={refusal} />;

  const image = explored.value;
  const editorPanel = editing.current.value?.panel;
  const { side, share: usual } = arrange(workspace.panes.value.length, {
    ...windowSize.value,
    rem: textSize.value,
    hasEditor: editorPanel !== undefined,
  });
  const share = chosenShares[side].value ?? usual;
  return (
    <>
      <Header workspace={workspace} />
      <main
        class={classes("desk", side === "top" && "terminals-on-top")}
        style={`--share:${showsInspector.value ? share : 100}%`}
      >
        <div class="bench">
          {editorPanel}
          <Panes workspace={workspace} editing={editing} />
        </div>
        {showsInspector.value && <Splitter side={side} share={share} chosen={chosenShares[side]} />}
        {showsInspector.value && (
          <section class="panel inspector" aria-label="Inspector">
            {image
              ? <ImageInspector key={image.id} image={image} workspace={workspace} />
              : <LiveInspector workspace={workspace} model={model} editing={editing} />}
          </section>
        )}
      </main>
      <DropZone workspace={workspace} />
      <Dialogs />
    </>
  );
}

function LiveInspector({ workspace, model, editing }: AppProps): JSX.Element {
  const role = workspace.welcome.value?.role;
  const act = (action: Action) => attempt(() => perform(action, workspace.carrier.value));
  const edit = async (file: string) => {
    const action = await request(workspace.carrier.value, {
      question: { type: "peek", file },
      pick: (message) => message.type === "contents" && message.file === file && message.edit,
    });
    if (action) await editing.open(action, workspace.focused.value);
  };
  const openImage = async () => {
    const [file] = await chooseFiles({ multiple: false });
    if (file) await explore(file);
  };
  return (
    <>
      {model.disk.value && !workspace.carrier.value && (
        <p class="banner warning">
          <Icon name="warning" />
          Not connected. This is the room as it was last seen.
        </p>
      )}
      <Inspector
        model={model}
        own={workspace.ownTids.value}
        isViewer={role === "viewer"}
        onDownload={(file) => act({ kind: "download", file })}
        onEdit={role === "viewer" ? undefined : (file) => attempt(() => edit(file))}
        fileTools={role !== "viewer" && (
          <Button
            label="Upload"
            icon="upload"
            onClick={() => act({ kind: "upload" })}
          />
        )}
        diskTools={
          <>
            <Button
              label="Open image"
              icon="disk"
              look="folds"
              hint="Explore a DISK file, in private"
              onClick={() => attempt(openImage)}
            />
            {role === "operator" && (
              <Button
                label="Download the disk"
                icon="download"
                look="bare"
                onClick={() => act({ kind: "download" })}
              />
            )}
          </>
        }
      />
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
