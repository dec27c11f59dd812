// Files dropped on the page: an ordinary one is uploaded, a disk image is explored, and a lesson is played.

import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { quote } from "../../core/text.ts";
import { BLOCK_SIZE, MAX_FILE_SIZE, MAX_IMAGE_SIZE } from "../geometry.ts";
import { Icon } from "../widgets.tsx";
import { ask, attempt, forgetFailures } from "./dialogs.tsx";
import { explore, unpacked } from "./image.ts";
import type { Rewind } from "./rewind.ts";
import { Transfers } from "./transfers.tsx";
import type { Workspace } from "./workspace.ts";

const IMAGE_NAME = /^disk(\b[^.]*|_[^.]*|\d*)$|\.(disk|img)$/i;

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
      for (const file of files) {
        if (/\.lesson(\.txt|\.md)?$/i.test(file.name)) await rewind.openLesson(file);
        else await attempt(() => receive(file, new Transfers(workspace.carrier.value)));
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

async function receive(file: File, transfers: Transfers): Promise<void> {
  if (/\.gz$/i.test(file.name) && IMAGE_NAME.test(file.name.slice(0, -3))) return explore(file);
  if (!await looksLikeImage(file)) return transfers.upload(file);
  if (file.size > MAX_FILE_SIZE) return explore(file);
  const choice = await ask({
    title: `Is ${quote(file.name)} a disk image?`,
    body: (
      <p>An image is explored here, in private. A file goes to the room's disk, where everyone sees it.</p>
    ),
    choices: ["Upload as a file", "Explore as an image"],
  });
  if (choice) await (choice.startsWith("Upload") ? transfers.upload(file) : explore(file));
}

/** By its name, by a size in whole blocks that no file can have, or by a superblock that counts its blocks. */
async function looksLikeImage(file: File): Promise<boolean> {
  if (IMAGE_NAME.test(file.name)) return true;
  if (/\.gz$/i.test(file.name) && file.size <= MAX_IMAGE_SIZE) {
    return unpacked(file).then((bytes) => countsItsBlocks(new Blob([bytes as BlobPart])), () => false);
  }
  if (file.size === 0 || file.size % BLOCK_SIZE !== 0) return false;
  if (file.size > MAX_FILE_SIZE) return file.size <= MAX_IMAGE_SIZE;
  return await countsItsBlocks(file);
}

async function countsItsBlocks(file: Blob): Promise<boolean> {
  if (file.size < BLOCK_SIZE) return false;
  const start = await file.slice(0, 4).arrayBuffer().catch(() => new ArrayBuffer(4));
  return new DataView(start).getInt32(0) === file.size / BLOCK_SIZE;
}
