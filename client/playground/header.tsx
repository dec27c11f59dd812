// The header of a playground: whether its disk is saved, and what can be done with that disk.

import type { JSX } from "preact";
import { perform } from "../page/actions.ts";
import { Header } from "../page/header.tsx";
import type { Workspace } from "../page/workspace.ts";
import { ask, attempt } from "../ui/dialogs.tsx";
import { Button } from "../ui/widgets.tsx";
import type { KeptDisk } from "./kept_disk.ts";

export function PlaygroundHeader(
  { workspace, disk, onStartOver }: { workspace: Workspace; disk: KeptDisk; onStartOver(): Promise<void> },
): JSX.Element {
  const problem = disk.problem.value;
  const download = () => attempt(() => perform({ kind: "download" }, workspace.carrier.value));
  async function startOver(): Promise<void> {
    const body = (
      <>
        <p>
          Your files and the editor's text will be lost, and your terminals closed. The disk will be as it was
          at first. Snapshots stay.
        </p>
        <div class="row">
          <Button label="Download the disk first" icon="download" onClick={download} />
        </div>
      </>
    );
    if (await ask({ title: "Start over?", body, choices: { yes: "Start over" }, isDangerous: true })) {
      await onStartOver();
    }
  }
  const place = (
    <>
      <span class="tag role">playground</span>
      <span class={`tag state ${problem ? "warning" : "good"}`} role="status" title={problem}>
        {problem ? "Not saved" : "Saved in this browser"}
      </span>
    </>
  );
  return (
    <Header workspace={workspace} place={place}>
      <Button
        label="Download DISK"
        icon="download"
        hint="Download the disk. It boots in the Java ThreadOS"
        look="quiet folds"
        onClick={download}
      />
      <Button label="Start over" icon="restart" look="quiet folds" onClick={() => attempt(startOver)} />
    </Header>
  );
}
