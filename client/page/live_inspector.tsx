// The inspector on the room, with its bar. It shows the present, or a moment of any timeline.

import type { ComponentChildren, JSX } from "preact";
import type { Action } from "../../core/shell/actions.ts";
import { escapeLine } from "../../core/text/mod.ts";
import { requestEdit } from "../connection/requests.ts";
import { explore } from "../images/image.ts";
import { Inspector } from "../inspector/inspector.tsx";
import { TimelineBar } from "../timeline/bar.tsx";
import { attempt } from "../ui/dialogs.tsx";
import { fetched } from "../ui/fetched.ts";
import { Button, Tool, Warning } from "../ui/widgets.tsx";
import { perform } from "./actions.ts";
import type { Editing } from "./editing.tsx";
import type { Rewind } from "./rewind.ts";
import { chooseFiles } from "./transfers.tsx";
import type { Workspace } from "./workspace.ts";

interface LiveInspectorProps {
  workspace: Workspace;
  rewind: Rewind;
  editing: Editing;
  isAttending: boolean;
  /** Those of the features, for the bar. */
  tools: ComponentChildren;
}

export function LiveInspector(
  { workspace, rewind, editing, isAttending, tools }: LiveInspectorProps,
): JSX.Element {
  const { controls } = rewind;
  const [model, playback] = [controls.model.value, controls.playback.value];
  const role = workspace.welcome.value?.role;
  const mayWrite = !playback && role !== "viewer";
  // One's own threads are drawn first. In a lecture an idle one would push the lecturer's out of sight.
  const isDrawn = (tid: number) => !isAttending || model.threads.value.get(tid)?.descriptors.length;
  const own = !playback || playback.origin ? workspace.ownTids.value.filter(isDrawn) : [];
  const act = (action: Action) => attempt(() => perform(action, workspace.carrier.value));
  const upload = () => act({ kind: "upload" });
  const edit = async (file: string) => {
    const action = await requestEdit(workspace.carrier.value, file);
    if (action) await editing.open(action, workspace.focused.value);
  };
  const openImage = async () => {
    const [file] = await chooseFiles({ multiple: false });
    if (file) await explore(file);
  };
  const diskTools = (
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
  );
  return (
    <>
      {!playback && model.disk.value && !workspace.carrier.value && (
        <Warning icon="warning">Not connected. This is the room as it was last seen.</Warning>
      )}
      <Inspector
        model={model}
        choices={controls.choices}
        own={own}
        isViewer={role === "viewer"}
        onGoTo={(step) => controls.goTo(step)}
        onDownload={playback ? undefined : (file) => act({ kind: "download", file })}
        onEdit={mayWrite ? (file) => attempt(() => edit(file)) : undefined}
        fileTools={mayWrite && <Button label="Upload" icon="upload" onClick={upload} />}
        diskTools={!playback && diskTools}
      />
      <RoomBar rewind={rewind} own={own} tools={tools} />
    </>
  );
}

export function RoomBar(
  { rewind, own, tools }: { rewind: Rewind; own: number[]; tools: ComponentChildren },
): JSX.Element {
  const { controls, offer: { value: offer } } = rewind;
  const playback = controls.playback.value;
  const saveFigure = async () =>
    (await fetched(import("../figures/save_figure.tsx"))).saveFigure(controls, own);
  return (
    <TimelineBar
      controls={controls}
      offer={offer && (!playback || playback.isRoom || rewind.isOfferNew.value) && (
        <Button
          label={`Step through ${escapeLine(offer.replay.title)}`}
          icon="history"
          look="offer"
          onClick={() => rewind.openOffer()}
        />
      )}
      tools={
        <>
          {tools}
          <Tool label="Save recording" icon="film" onClick={() => attempt(() => rewind.saveRecording())} />
          <Tool label="Save figure" icon="picture" onClick={() => attempt(saveFigure)} />
        </>
      }
    />
  );
}
