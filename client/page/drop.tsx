// Takes the files that are dropped on the page.

import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { forgetFailures } from "../ui/dialogs.tsx";
import { Icon } from "../ui/widgets.tsx";
import type { PageParts } from "./feature.ts";
import { receive } from "./incoming.ts";
import type { Workspace } from "./workspace.ts";

export function DropZone(
  { workspace, features }: { workspace: Workspace; features: PageParts[] },
): JSX.Element | null {
  // Entering a child fires before leaving its parent, so the depth is 0 only outside the page.
  const [depth, setDepth] = useState(0);
  useEffect(() => {
    const listening = new AbortController();
    const on = (type: "dragenter" | "dragover" | "dragleave" | "drop", act: (files: File[]) => void) =>
      addEventListener(type, (event) => {
        if (!event.dataTransfer?.types.includes("Files")) return;
        event.preventDefault();
        act([...event.dataTransfer.files]);
      }, { signal: listening.signal });
    on("dragenter", () => setDepth((now) => now + 1));
    on("dragleave", () => setDepth((now) => Math.max(0, now - 1)));
    on("dragover", () => {});
    on("drop", async (files) => {
      setDepth(0);
      forgetFailures();
      const byTaker = Map.groupBy(files, (file) => features.find(({ drop }) => drop?.takes(file))?.drop);
      const images = await receive(byTaker.get(undefined) ?? [], workspace.carrier.value);
      for (const [taker, taken] of byTaker) {
        await taker?.open(taken, { isInspectorFree: images.length === 0 });
      }
    });
    return () => listening.abort();
  }, [workspace]);

  const isViewer = workspace.welcome.value?.role === "viewer";
  return depth === 0 ? null : (
    <div class="drop-zone">
      <Icon name="upload" />
      <b>{isViewer ? "Drop a DISK image" : "Drop files to upload them"}</b>
      <p>A DISK image is not uploaded. You explore it here, in private.</p>
    </div>
  );
}
