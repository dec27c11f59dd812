// Takes the files that are dropped on the page. A lesson is played.

import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { quote, some } from "../../core/text/mod.ts";
import { forgetFailures, tell } from "../ui/dialogs.tsx";
import { Icon } from "../ui/widgets.tsx";
import { receive } from "./incoming.tsx";
import type { Rewind } from "./rewind.ts";
import { Transfers } from "./transfers.tsx";
import type { Workspace } from "./workspace.ts";

const LESSON_NAME = /\.lesson(\.txt|\.md)?$/i;

export function DropZone(
  { workspace, rewind }: { workspace: Workspace; rewind: Rewind },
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
      const { lessons = [], others = [] } = Object.groupBy(
        files,
        ({ name }) => LESSON_NAME.test(name) ? "lessons" : "others",
      );
      const images = await receive(others, {
        transfers: new Transfers(workspace.carrier.value),
        isDropped: true,
      });
      const played = images.length === 0 && lessons.shift();
      if (played) await rewind.openLesson(played);
      if (lessons.length === 0) return;
      const names = some(lessons.map(({ name }) => quote(name)));
      tell(`Not played: ${names}. A lesson needs the inspector to itself, so drop it alone.`, {
        isFailure: true,
      });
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
