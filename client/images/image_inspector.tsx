// The inspector on a dropped image: fsck's report, the map, the files, and the repair.

import type { JSX } from "preact";
import { escapeLine } from "../../core/text/mod.ts";
import { Inspector } from "../inspector/inspector.tsx";
import type { Rewind } from "../page/rewind.ts";
import { Transfers } from "../page/transfers.tsx";
import type { Workspace } from "../page/workspace.ts";
import { attempt } from "../ui/dialogs.tsx";
import { Button, Icon } from "../ui/widgets.tsx";
import { explore, explored } from "./image.ts";
import type { Image } from "./image_report.tsx";

const VERDICTS = { clean: "clean", damaged: "damaged", foreign: "not a ThreadOS disk" };

export function ImageInspector(
  { image, workspace, rewind }: { image: Image; workspace: Workspace; rewind: Rewind },
): JSX.Element {
  const { name, report, model } = image;
  const load = (bytes: Uint8Array, label: string) =>
    attempt(async () => {
      if (await new Transfers(workspace.carrier.value).loadDisk(bytes, label)) leave();
    });
  const leave = () => explored.value = undefined;
  const summary = (showBlock?: (block: number) => void) => (
    <image.View
      image={image}
      onShowBlock={showBlock}
      onShowStep={(step) => rewind.openTest5(step)}
      onLoad={model && workspace.welcome.value?.role === "operator" ? load : undefined}
    />
  );

  return (
    <>
      <div class="banner image-banner">
        <Icon name="disk" />
        {image.batch.length > 1 ? <ImagePicker image={image} /> : <b class="clip mono">{escapeLine(name)}</b>}
        <span class={`tag ${report.verdict === "clean" ? "good" : "bad"}`}>{VERDICTS[report.verdict]}</span>
        <Button label="Back to the room" icon="close" look="quiet folds push" onClick={leave} />
        <p>Private to this page. The terminal still works on the room's disk, not on this image.</p>
      </div>
      {model
        ? <Inspector key={image.id} model={model} own={[]} report={summary} />
        : <div class="view">{summary()}</div>}
    </>
  );
}

/** They are numbered, since every student's image is named DISK. */
function ImagePicker({ image: { file, batch } }: { image: Image }): JSX.Element {
  return (
    <select
      class="field mono"
      aria-label="Image"
      value={batch.indexOf(file)}
      onChange={({ currentTarget }) => attempt(() => explore(batch[currentTarget.selectedIndex], batch))}
    >
      {batch.map(({ name }, i) => (
        <option key={i} value={i}>{i + 1} of {batch.length}: {escapeLine(name)}</option>
      ))}
    </select>
  );
}
