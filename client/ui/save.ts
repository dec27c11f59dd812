// Hands bytes to the browser as a download, of a type that it never renders.

/** How long the browser has to start saving a download. */
const BLOB_LIFE_MS = 60_000;

export function save(bytes: Uint8Array | Blob | string, name: string): void {
  const url = URL.createObjectURL(new Blob([bytes as BlobPart], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), BLOB_LIFE_MS);
}

/** A name that every system takes. */
export function fileNameFor(title: string, extension: string): string {
  const words = title.match(/[\p{L}\p{N}]+/gu) ?? ["threados"];
  return `${words.slice(0, 8).join("-").slice(0, 64).toWellFormed()}.${extension}`;
}
