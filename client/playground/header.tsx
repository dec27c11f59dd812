// What a playground has in the header: whether its disk is saved, and in the menu what can be done with that disk.

import type { JSX } from "preact";
import { perform } from "../page/actions.ts";
import type { Workspace } from "../page/workspace.ts";
import { ask, attempt } from "../ui/dialogs.tsx";
import { Button } from "../ui/widgets.tsx";
import type { KeptDisk } from "./kept_disk.ts";

export function PlaygroundPlace({ disk }: { disk: KeptDisk }): JSX.Element {
  const problem = disk.problem.value;
  return (
    <>
      <span class="tag role">playground</span>
      <span class={`tag state ${problem ? "warning" : "good"}`} role="status" title={problem}>
        {problem ? "Not saved" : "Saved in this browser"}
      </span>
    </>
  );
}

export function PlaygroundMenu(
  { workspace, onStartOver }: { workspace: Workspace; onStartOver(): Promise<void> },
): JSX.Element {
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
  return (
    <>
      <Button label="Download DISK" icon="download" hint="It boots in the Java ThreadOS" onClick={download} />
      <Button label="Start over" icon="restart" onClick={() => attempt(startOver)} />
    </>
  );
}
