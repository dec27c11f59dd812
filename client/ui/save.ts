// Hands bytes to the browser as a download, of a type that it never renders.

import { tell } from "./dialogs.tsx";

/** How long the browser has to start saving a download. */
const BLOB_LIFE_MS = 60_000;

export function save(bytes: Uint8Array | Blob | string, name: string): void {
  const url = URL.createObjectURL(new Blob([bytes as BlobPart], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), BLOB_LIFE_MS);
  // A sandboxed frame cannot tell whether it may download.
  if (origin === "null" && self !== top) {
    tell(
      "If no download has begun, the site around this frame forbids it. Open the frame in a tab of its own.",
    );
  }
}

/** A name that every system takes. */
export function fileNameFor(title: string, extension: string): string {
  const words = title.match(/[\p{L}\p{N}]+/gu) ?? ["threados"];
  return `${words.slice(0, 8).join("-").slice(0, 64).toWellFormed()}.${extension}`;
}
